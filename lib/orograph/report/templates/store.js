// Rows that the page holds as compressed chunks of columns (report/store.py). A chunk is opened when first read.

/** @typedef {{ at(row: number): Numbers }} Lists A column of lists of numbers. */

export class Store {
  /** @type {Map<string, Promise<any>>} */
  #opened = new Map();

  /** @param {string} name @param {StoreData} described */
  constructor(name, described) {
    this.name = name;
    this.length = described.length;
    this.chunkRows = described.chunkRows;
    this.forms = new Map(described.columns);
    this.links = described.links;
    this.card = described.card;
    this.noun = described.noun;
    this.lacks = described.lacks;
    this.chunks = Math.ceil(this.length / this.chunkRows);
  }

  /** @param {string} column */
  has(column) {
    return this.forms.has(column);
  }

  /** @param {string} key @param {() => Promise<any>} open */
  #once(key, open) {
    const opened = this.#opened.get(key) ?? open();
    this.#opened.set(key, opened);
    return opened;
  }

  /** @param {string} column @param {number} number */
  chunk(column, number) {
    return this.#once(`${number} ${column}`, async () => {
      const place = [...this.forms.keys()].indexOf(column) * this.chunks + number;
      const form = this.forms.get(column);
      const text = document.getElementById(`store-${this.name}`)?.children[place]?.textContent;
      if (!form || !text) throw new Error(`The store ${this.name} lacks chunk ${number} of ${column}.`);
      return decoded(await inflated(text), form, Math.min(this.chunkRows, this.length - number * this.chunkRows));
    });
  }

  /** @param {string} column @returns {Promise<Numbers>} */
  numbers(column) {
    return this.#column(column);
  }

  /** @param {string} column @returns {Promise<string[]>} */
  texts(column) {
    return this.#column(column);
  }

  /** @param {string} column @returns {Promise<Lists>} */
  lists(column) {
    return this.#column(column);
  }

  /** @param {string} column */
  #column(column) {
    return this.#once(`all ${column}`, async () => {
      const parts = await Promise.all(Array.from({ length: this.chunks }, (_, number) => this.chunk(column, number)));
      const kind = this.forms.get(column)?.kind;
      if (kind === "list")
        return {
          length: this.length,
          at: (/** @type {number} */ row) => parts[Math.floor(row / this.chunkRows)].at(row % this.chunkRows),
        };
      if (kind === "text" || !parts.length) return parts.flat();
      const whole = new parts[0].constructor(this.length);
      for (const [number, part] of parts.entries()) whole.set(part, number * this.chunkRows);
      return whole;
    });
  }

  /**
   * Returns one value, of the column's own type, or null.
   * @param {string} column
   * @param {number} row
   * @returns {Promise<any>}
   */
  async cell(column, row) {
    if (!this.has(column)) return null;
    const value = (await this.chunk(column, Math.floor(row / this.chunkRows))).at(row % this.chunkRows);
    return value === "" || Number.isNaN(value) ? null : value;
  }

  /** @param {string} column @param {Iterable<number>} rows */
  cells(column, rows) {
    return Promise.all(Array.from(rows, (row) => this.cell(column, row)));
  }
}

/** @param {string} base64 */
export async function inflated(base64) {
  const bytes = Uint8Array.fromBase64?.(base64) ?? Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const stream = /** @type {ReadableStream} */ (new Response(bytes).body).pipeThrough(
    new DecompressionStream("deflate"),
  );
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** @param {Uint8Array} bytes @param {ColumnForm} form @param {number} count @returns {string[] | Numbers | Lists} */
function decoded(bytes, form, count) {
  if (form.kind === "text") return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes).split("\n");
  if (form.kind === "float")
    return new (form.bytes === 4 ? Float32Array : Float64Array)(
      form.isWhole ? bytes.slice().buffer : interleaved(bytes, form.bytes, count),
    );
  if (form.kind === "integer") return integers(bytes, form, count);
  const ends = new Uint32Array(interleaved(bytes, 4, count));
  for (let row = 1; row < count; row++) ends[row] += ends[row - 1];
  const items = /** @type {Numbers} */ (decoded(bytes.subarray(4 * count), form.items, ends[count - 1]));
  return { at: (row) => items.slice(ends[row - 1] ?? 0, ends[row]) };
}

/**
 * A chunk has all first bytes of its numbers, then all second bytes, and so on.
 * @param {Uint8Array} planes
 * @param {number} width
 * @param {number} count
 */
function interleaved(planes, width, count) {
  const bytes = new Uint8Array(width * count);
  for (let plane = 0; plane < width; plane++)
    for (let row = 0; row < count; row++) bytes[row * width + plane] = planes[plane * count + row];
  return bytes.buffer;
}

/** @param {Uint8Array} planes @param {IntegerForm} form @param {number} count */
function integers(planes, { base, bytes, hasNull, isSmall }, count) {
  const values = new (isSmall && !hasNull ? Int32Array : Float64Array)(count);
  for (let row = 0; row < count; row++) {
    let code = 0;
    for (let plane = bytes - 1; plane >= 0; plane--) code = code * 256 + planes[plane * count + row];
    values[row] = hasNull && code === 0 ? NaN : base + code;
  }
  return values;
}
