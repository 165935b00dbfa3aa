"""Which column plays which role: by flag, by name, by the file's convention, and last by place."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from orograph.errors import InputError, MissingColumnError, counted, listed, quoted
from orograph.io import column_names
from orograph.io.schema.columns import find_column, label_column, list_columns
from orograph.io.schema.sample import Sample
from orograph.journal import warn

Flags: TypeAlias = Mapping[str, str | int | None]

# The places of the columns in files that never name them.
_CONVENTIONS = {"KONECT": {"weight": "3", "time": "4"}, "SIF": {"second": "3"}}
_LEAST_SERIAL_ROWS = 10  # Fewer may well be the nodes of a short path.


def match_roles(sample: Sample, flags: Flags) -> dict[str, str]:
    """Return the column of each role in `flags`, and warn if the choice is ambiguous.

    `flags` gives the column that the user named for each role, or None. The first two hold ids.
    """
    match = _Match(sample, flags)
    first, second, *others = flags
    if "time" in others:
        match.take("time", column_names.named(match.left, column_names.TIMES[:2]))
        match.time_in_front()
    match.ids(first, second)
    for role in others:
        if role not in match.chosen:
            (match.time if role == "time" else match.number)(role)
    match.warn_of_ambiguity()
    return {role: match.chosen[role] for role in flags}


def weight_among(sample: Sample, columns: Sequence[str]) -> str | None:
    """Return the numeric column that most likely holds weights, or None."""
    numbers = _numbers(sample, columns)
    return next(iter(column_names.named(numbers, column_names.WEIGHTS) or numbers), None)


def _numbers(sample: Sample, columns: Sequence[str]) -> list[str]:
    """Return the numeric ones among the first 50 columns, except row numbers and times."""
    return [
        column
        for column in columns[:50]
        if sample.is_numeric(column)
        and not (sample.is_row_number(column) or sample.is_date(column))
        and column_names.spelt(column) not in column_names.TIMES
    ]


class _Match:
    """The state of `match_roles`: the columns `chosen` so far, and the doubtful choices."""

    def __init__(self, sample: Sample, flags: Flags) -> None:
        self.sample, self.table, self.flags = sample, sample.table, flags
        self.label = label_column(self.table)
        self.ambiguous: list[
            tuple[str, Sequence[str]]
        ] = []  # A role, and what it might have taken.
        self.chosen = {
            role: find_column(self.table, name, f"--{role}")
            for role, name in flags.items()
            if name is not None
        }
        if len(set(self.chosen.values())) < len(self.chosen):
            raise InputError(
                f"{' and '.join(f'--{role}' for role in self.chosen)} must name different columns."
            )
        for role in flags:
            self.take(role, [c for c in self.left if c.strip().casefold() == role])
        self.usual = _CONVENTIONS.get(self.table.details.get("convention", ""), {})

    @property
    def left(self) -> list[str]:
        """The columns that neither a role nor --label-column has taken."""
        taken = {*self.chosen.values(), self.label}
        return [column for column in self.table.columns if column not in taken]

    def take(self, role: str, columns: Sequence[str]) -> bool:
        """Give the role the first of these, unless it has one. Returns whether it has one now."""
        if columns and role not in self.chosen:
            self.chosen[role] = find_column(self.table, columns[0], f"--{role}")
        return role in self.chosen

    def note_ambiguous(self, role: str, rivals: Sequence[str]) -> None:
        self.ambiguous.append((role, rivals))

    def ids(self, first: str, second: str) -> None:
        """Choose the columns of the two id roles: by name, by convention, and last by position."""
        pair = (first, second)
        open_roles = [role for role in pair if role not in self.chosen]
        for role, sure in zip(pair, column_names.SURE.get(pair, ()), strict=False):
            if role not in self.chosen:
                self.take(role, self._named_ids(sure))
        families = column_names.FAMILIES.get(pair, ())
        if first not in self.chosen and second not in self.chosen:
            self._both_by_name(pair, families)
        self.take(second, [c for c in self.left if c == self.usual.get("second")])
        for side, role in enumerate(pair):
            if pair[1 - side] in self.chosen and role not in self.chosen:
                self._by_partner(role, [name for family in families for name in family[side]])
        for role in pair:
            if role not in self.chosen:
                self._by_place(role, wanted=sum(role not in self.chosen for role in pair))
        for role in open_roles:
            self._note_rivals(
                role, [f[pair.index(role)] for f in families if f is not column_names.ENDS]
            )

    def _note_rivals(self, role: str, families: list[tuple[str, ...]]) -> None:
        """Mark a role as ambiguous if a free column also has a usual name for it.

        In user, artist, tag, either of two may be what users follow.
        """
        own = column_names.meaning(self.chosen[role])
        if own in (role, *column_names.ENDS.first, *column_names.ENDS.second):
            return
        wanted = [name for family in families for name in family if name not in (own, "title")]
        if rivals := [c for c in self._named_ids(wanted) if not self.sample.is_empty(c)]:
            self.note_ambiguous(role, rivals)

    def _named_ids(self, wanted: Sequence[str]) -> list[str]:
        """Return the free columns with one of these meanings that may hold ids, in table order."""
        named = set(column_names.named(self.left, wanted))
        found = [column for column in self.left if column in named]
        if len(self.table.columns) == 2:
            return found
        filled = [column for column in found if not self._holds_no_ids(column)]
        # A column may be empty only in its first rows. If it is so in all, the run says that.
        return filled or [column for column in found if self.sample.is_empty(column)]

    def _holds_no_ids(self, column: str) -> bool:
        """Return whether a column's first rows are empty, booleans, dates or fractional floats."""
        sample = self.sample
        is_flag = all(isinstance(value, bool) for value in sample.values(column))
        is_blank = is_flag and bool(sample.cells(column))  # Or it is empty.
        return is_blank or sample.is_date(column) or sample.has_fractions(column)

    def _both_by_name(self, pair: tuple[str, str], families: Sequence[column_names.Family]) -> None:
        """Choose both id columns from the first family of names that has a column for each."""
        named = [(f, self._named_ids(f.first), self._named_ids(f.second)) for f in families]
        # A family whose columns have values goes before one with an empty column.
        named.sort(key=lambda one: any(map(self.sample.is_empty, (*one[1][:1], *one[2][:1]))))
        for family, firsts, seconds in named:
            found = (firsts[0], seconds[0]) if firsts and seconds else None
            if family is column_names.ENDS and not found:
                found = column_names.twins(self.left)
                found = None if found and any(map(self._holds_no_ids, found)) else found
            if found is None:
                continue
            # In a graph, only names such as source and target say which way an arc runs.
            keeps_order = pair == ("src", "dst") and family is not column_names.ENDS
            ends = sorted(found, key=self.left.index) if keeps_order else found
            for role, column in zip(pair, ends, strict=True):
                self.take(role, [column])
            self._note_skipped(pair)
            return

    def _note_skipped(self, roles: Sequence[str]) -> None:
        """Mark roles as ambiguous if as many columns before theirs could hold the ids instead."""
        front = self.table.columns[: min(self.table.columns.index(self.chosen[r]) for r in roles)]
        if len(
            rivals := self._may_hold_ids([c for c in front if c not in self.chosen.values()])
        ) >= len(roles):
            for role in roles:
                self.note_ambiguous(role, rivals)

    def _by_partner(self, role: str, wanted: Sequence[str]) -> None:
        """Choose an id column by one of the `wanted` names, once the other id has its column."""
        if self.take(role, self._named_ids(wanted)):
            self._note_skipped([role])

    def _may_hold_ids(self, columns: Sequence[str]) -> list[str]:
        """Return those of the first 50 columns whose names and values do not rule out ids."""
        return [
            column
            for column in columns[:50]
            if not column_names.is_detail(column)
            and not self.sample.is_row_number(column)
            and not self._holds_no_ids(column)
            and not (self.sample.is_fractional(column) and not column_names.is_id(column))
            and not self.sample.is_boolean(column)
        ]

    def _by_place(self, role: str, wanted: int) -> None:
        """Give the role the first free column that may hold ids. `wanted` id roles are open."""
        left = [column for column in self.left if not self.sample.is_index(column)]
        is_forced = len(self.table.columns) == 2
        likely = left if is_forced else self._may_hold_ids(left)
        if len(likely) < wanted:  # So `id` is a node here, as in id, parent, weight.
            likely = [
                c for c in left if c in likely or column_names.spelt(c) in column_names.ROW_NUMBERS
            ]
        if len(likely) < wanted:
            likely = left
            self.note_ambiguous(role, [])
        if not self.take(role, likely):
            raise self._none_left(role)
        column, rivals = likely[0], likely[wanted:]
        if not column_names.is_unnamed(column):
            passed = [c for c in left[: left.index(column)] if self._may_be_id_after_all(c)]
            if rivals or passed:
                self.note_ambiguous(role, [*passed, *rivals])
        elif rivals and not self.usual and self._is_odd(column):
            self.note_ambiguous(role, rivals)

    def _may_be_id_after_all(self, column: str) -> bool:
        """Return whether a skipped column is named `id`, or holds codes such as 250.01."""
        is_weight = not set(column_names.words(column)).isdisjoint(column_names.WEIGHTS)
        is_code = self.sample.is_fractional(column) and not self.sample.has_fractions(column)
        return column_names.spelt(column) == "id" or (is_code and not is_weight)

    def _is_odd(self, column: str) -> bool:
        """Return whether an unnamed column may count the rows or hold their times, and not ids."""
        sample = self.sample
        is_serial = sample.is_serial(column) and len(sample.cells(column)) >= _LEAST_SERIAL_ROWS
        others = self._may_hold_ids(self.left)
        return is_serial or (
            sample.is_unix_time(column)
            and sum(not sample.is_unix_time(other) for other in others) >= 2
            and column == self.table.columns[0]
        )

    def time_in_front(self) -> None:
        """Take an unnamed first column of Unix times as the time, if no other holds times."""
        first, *rest = self.table.columns or [""]
        if "time" in self.chosen or first not in self.left or not column_names.is_unnamed(first):
            return
        sample = self.sample
        if sample.is_unix_time(first) and not any(
            sample.is_unix_time(c) or sample.is_date(c) for c in rest[:50]
        ):
            self.take("time", [first])
            self.note_ambiguous("time", [])

    def time(self, role: str) -> None:
        """Choose the time's column: by convention or name, then by its values, then by position."""
        if len(self.left) == 1 and self.take(
            role, column_names.named(self.left, column_names.TIMES)
        ):
            return  # Without a look at the rows, which would run a DataFrame's query twice.
        sample = self.sample
        left = [c for c in self.left[:50] if not sample.is_index(c) and not sample.is_empty(c)]
        if self.usual.get(role):
            left = [column for column in left if column == self.usual[role]]
        if self.take(role, column_names.named(left, column_names.TIMES)):
            return
        timely = [c for c in left if sample.is_date(c) or sample.is_unix_time(c)]
        likely = timely or [
            c for c in left if not (column_names.is_detail(c) or sample.is_row_number(c))
        ]
        if not self.take(role, likely or left):
            raise self._none_left(role)
        if len(timely) > 1 or not (timely or column_names.is_unnamed(self.chosen[role])):
            self.note_ambiguous(role, likely[1:])

    def number(self, role: str) -> None:
        """Give the role the first free column of numbers. A name alone does not overrule that."""
        left = [column for column in self.left if not self.sample.is_row_number(column)]
        numbers = _numbers(self.sample, left)
        if not self.take(role, numbers or [c for c in left if not self.sample.is_empty(c)]):
            raise self._none_left(role)
        column = self.chosen[role]
        rivals = [
            other for other in numbers[1:] if column_names.spelt(other) in column_names.WEIGHTS
        ]
        if rivals or not (
            column_names.is_unnamed(column) or column_names.spelt(column) in column_names.WEIGHTS
        ):
            self.note_ambiguous(role, numbers[1:])

    def warn_of_ambiguity(self) -> None:
        """Give one warning for all the doubtful choices, with the flags that would confirm them."""
        left = set(self.left)
        # A role is settled if other roles took its rivals.
        ambiguous = [
            (role, found) for role, found in self.ambiguous if not found or left & set(found)
        ]
        rivals = list(dict.fromkeys(c for _, found in ambiguous for c in found if c in left))
        roles = [role for role in self.flags if role in dict(ambiguous)]
        if not roles:
            return
        flags = " ".join(f"--{role} {quoted(self.chosen[role], 30)}" for role in roles)
        unused = f", and leaves {listed(rivals, 5)} unused" if rivals else ""
        warn(
            f"{self.table.name}: the names of its columns are ambiguous. It is read as with "
            f"{flags}{unused}. Give {'these options' if roles[1:] else 'this option'} to confirm "
            "it, or to choose otherwise."
        )

    def _none_left(self, role: str) -> MissingColumnError:
        table = self.table
        is_one = "sep" in table.details and len(table.columns) == 1
        hint = " If they are run together, set --sep." if is_one else ""
        return MissingColumnError(
            f"{table.name} has {counted(len(table.columns), 'column')} ({list_columns(table)}), "
            f"and none is left for the {role}. Give it columns for {', '.join(self.flags)}.{hint}",
            role,
        )
