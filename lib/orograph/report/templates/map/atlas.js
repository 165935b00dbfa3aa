// The map's data, which the page holds compressed. Positions are in cells of the relief.
async function openAtlas(packed) {
  function unpacked(text) {
    const letters = atob(text);
    const bytes = new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
  }
  const atlas = await unpacked(packed.atlas).json();
  const steps = new Int16Array(await unpacked(packed.relief).arrayBuffer());
  let level = 0;
  atlas.land = new Float32Array(steps.length).map((_, cell) => (level += steps[cell]) / 16000);
  atlas.all = atlas.name.map((_, place) => place);
  atlas.summits = new Set(atlas.regions.filter(({ size }) => size >= Math.max(3, atlas.all.length / 600)).map(({ summit }) => summit));
  atlas.route = (place) => {
    const [sentence, row, keyCol, parent] = atlas.routes[place] ?? [null, null, null, null];
    return { sentence, row, keyCol, parent };
  };
  return atlas;
}

// The box around these places.
function boxOf(atlas, places) {
  const end = (values, pick) => places.reduce((most, place) => pick(most, values[place]), values[places[0]]);
  return { left: end(atlas.x, Math.min), right: end(atlas.x, Math.max), top: end(atlas.y, Math.min), bottom: end(atlas.y, Math.max) };
}

function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
