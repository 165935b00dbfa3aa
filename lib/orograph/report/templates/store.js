// Rows that the page holds as compressed chunks of columns (report/store.py). A chunk is opened when first read.

export class Store {
  #opened = new Map();

  constructor(name, { columns, ...described }) {
    Object.assign(this, described, { name, forms: new Map(columns) });
    this.chunks = Math.ceil(this.length / this.chunkRows);
  }

  has(column) {
    return this.forms.has(column);
  }

  #once(key, open) {
    if (!this.#opened.has(key)) this.#opened.set(key, open());
    return this.#opened.get(key);
  }

  chunk(column, number) {
    return this.#once(`${number} ${column}`, async () => {
      const place = [...this.forms.keys()].indexOf(column) * this.chunks + number;
      const bytes = await inflated(document.getElementById(`store-${this.name}`).children[place].textContent);
      return decoded(bytes, this.forms.get(column), Math.min(this.chunkRows, this.length - number * this.chunkRows));
    });
  }

  // Numbers come as a typed array with NaN for null, text as an array, and lists as an object with `at`.
  column(column) {
    return this.#once(`all ${column}`, async () => {
      const parts = await Promise.all(Array.from({ length: this.chunks }, (_, number) => this.chunk(column, number)));
      const { kind } = this.forms.get(column);
      if (kind === "list")
        return { length: this.length, at: (row) => parts[Math.floor(row / this.chunkRows)].at(row % this.chunkRows) };
      if (kind === "text" || !parts.length) return parts.flat();
      const whole = new parts[0].constructor(this.length);
      parts.forEach((part, number) => whole.set(part, number * this.chunkRows));
      return whole;
    });
  }

  async cell(column, row) {
    if (!this.has(column)) return null;
    const value = (await this.chunk(column, Math.floor(row / this.chunkRows))).at(row % this.chunkRows);
    return value === "" || Number.isNaN(value) ? null : value;
  }

  cells(column, rows) {
    return Promise.all(Array.from(rows, (row) => this.cell(column, row)));
  }
}

export async function inflated(base64) {
  const bytes = Uint8Array.fromBase64?.(base64) ?? Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function decoded(bytes, form, count) {
  if (form.kind === "text") return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes).split("\n");
  if (form.kind === "float")
    return new (form.bytes === 4 ? Float32Array : Float64Array)(
      form.isWhole ? bytes.slice().buffer : interleaved(bytes, form.bytes, count),
    );
  if (form.kind === "integer") return integers(bytes, form, count);
  const ends = new Uint32Array(interleaved(bytes, 4, count));
  for (let row = 1; row < count; row++) ends[row] += ends[row - 1];
  const items = decoded(bytes.subarray(4 * count), form.items, ends[count - 1]);
  return { at: (row) => items.slice(ends[row - 1] ?? 0, ends[row]) };
}

// A chunk has all first bytes of its numbers, then all second bytes, and so on.
function interleaved(planes, width, count) {
  const bytes = new Uint8Array(width * count);
  for (let plane = 0; plane < width; plane++)
    for (let row = 0; row < count; row++) bytes[row * width + plane] = planes[plane * count + row];
  return bytes.buffer;
}

function integers(planes, { base, bytes, hasNull, isSmall }, count) {
  const values = new (isSmall && !hasNull ? Int32Array : Float64Array)(count);
  for (let row = 0; row < count; row++) {
    let code = 0;
    for (let plane = bytes - 1; plane >= 0; plane--) code = code * 256 + planes[plane * count + row];
    values[row] = hasNull && code === 0 ? NaN : base + code;
  }
  return values;
}
