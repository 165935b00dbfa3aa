"""What GraphML and GEXF share: a parser that knows its line, and takes no entities."""

from xml.parsers import expat

from orograph.io.formats.text.decoding import LineError


class XmlReader:
    """An XML parser that calls a subclass's `start` and `end` with each tag, less its namespace."""

    def __init__(self) -> None:
        self.text: list[str] = []
        self._lines_above = 0
        self._parser = expat.ParserCreate(namespace_separator=" ")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = lambda tag, given: self.start(_local(tag), given)
        self._parser.EndElementHandler = lambda tag: self.end(_local(tag))
        self._parser.CharacterDataHandler = self.text.append
        self._parser.EntityDeclHandler = self._refuse_entity

    @property
    def line(self) -> int:
        """The line that the parser has reached, from 0."""
        return self._lines_above + self._parser.CurrentLineNumber - 1

    def start(self, tag: str, given: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def parse(self, text: str) -> None:
        body = text.lstrip()  # XML allows nothing above its declaration.
        self._lines_above = text.count("\n", 0, len(text) - len(body))
        try:
            self._parser.Parse(body.rstrip("\x1a"), True)
        except expat.ExpatError as error:
            fault = (
                f"the XML is broken ({expat.ErrorString(error.code)}). Fix it, or export it again."
            )
            raise LineError(self._lines_above + error.lineno - 1, fault) from None

    def _refuse_entity(self, *_: object) -> None:
        raise LineError(self.line, "it declares an XML entity. Write the text itself instead.")


def _local(tag: str) -> str:
    """Return a tag without its namespace."""
    return tag.rpartition(" ")[2]
