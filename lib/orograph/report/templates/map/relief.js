// The land and the sea as pixels: tinted by region, lit from the north-west, and with contours.
const DEEP_SEA = [159, 195, 211];

function reliefPainter(atlas) {
  const [SHALLOWS, ROCK, SNOW, SHADOW] = [[214, 234, 234], [196, 176, 156], [255, 254, 250], [58, 62, 96]];
  const { owner, cellsPerOwner } = atlas;
  const tints = [1, 3, 5].map((at) => {
    const byRegion = atlas.regions.map(({ tint }) => parseInt(tint.slice(at, at + 2), 16));
    return Float32Array.from(owner.cells, (region) => byRegion[region]);
  });
  const ease = (value, from, to) => clamp((value - from) / (to - from), 0, 1);

  // A cubic B-spline's four cells and weights at a position. Its slope has no steps, so neither has the light.
  function taps(position, cells) {
    const first = Math.floor(position - 0.5);
    const [t, s] = [position - 0.5 - first, 1.5 - position + first];
    const weights = [s * s * s, 4 - 3 * t * t * (2 - t), 4 - 3 * s * s * (2 - s), t * t * t].map((weight) => weight / 6);
    return [[-1, 0, 1, 2].map((step) => clamp(first + step, 0, cells - 1)), weights];
  }

  // Returns a function that fills a line with a raster's values along one row of pixels.
  function sampler(values, columns, left, step, pixels) {
    const across = Array.from({ length: pixels }, (_, pixel) => taps(left + pixel * step, columns));
    const [cell, weight] = [Int32Array.from(across.flatMap(([cells]) => cells)), Float32Array.from(across.flatMap(([, weights]) => weights))];
    const blend = new Float32Array(columns);
    return (y, line) => {
      const [rows, [a, b, c, d]] = taps(y, values.length / columns);
      const [p, q, r, s] = rows.map((row) => row * columns);
      for (let x = cell[0]; x <= cell[cell.length - 1]; x++) blend[x] = a * values[p + x] + b * values[q + x] + c * values[r + x] + d * values[s + x];
      for (let pixel = 0, k = 0; pixel < pixels; pixel++, k += 4) {
        line[pixel] = weight[k] * blend[cell[k]] + weight[k + 1] * blend[cell[k + 1]] + weight[k + 2] * blend[cell[k + 2]] + weight[k + 3] * blend[cell[k + 3]];
      }
      return line;
    };
  }

  // How much of a pixel a line covers, given how many pixels away its middle is.
  const inked = (distance, width) => clamp(width / 2 + 0.5 - Math.abs(distance), 0, 1);

  function shade(pixels, at, level, east, south, red, green, blue, { step, interval, pen }) {
    const slope = Math.sqrt(east * east + south * south) + 1e-9;
    const ashore = clamp(level / slope + 0.5, 0, 1);
    let r = 0, g = 0, b = 0;
    if (ashore < 1) {
      const depth = Math.sqrt(ease(-level, 0, 0.97));
      const ripple = level < -0.06 && level > -0.56 ? 0.3 * (1 - depth) * inked((level - Math.round(level / 0.125) * 0.125) / slope, pen) : 0;
      const deep = depth + ripple * 2.2;
      r = (SHALLOWS[0] + (DEEP_SEA[0] - SHALLOWS[0]) * deep) * (1 - ashore);
      g = (SHALLOWS[1] + (DEEP_SEA[1] - SHALLOWS[1]) * deep) * (1 - ashore);
      b = (SHALLOWS[2] + (DEEP_SEA[2] - SHALLOWS[2]) * deep) * (1 - ashore);
    }
    if (ashore > 0) {
      const steep = (0.052 * atlas.columns * ease(level, 0.01, 0.05)) / step;
      const [dx, dy] = [east * steep, south * steep];
      const light = (0.52 * dx + 0.48 * dy + 0.707) / Math.sqrt(dx * dx + dy * dy + 1) - 0.707;
      const [rock, snow] = [0.6 * ease(level, 0.3, 0.6), ease(level, 0.52, 0.7)];
      const sun = 0.08 + 0.22 * (1 - ease(level, 0, 0.3)) + Math.max(light, 0) * 1.35;
      const nearest = Math.round(level / interval);
      const contour = nearest > 0 ? (nearest % 5 ? 0.1 : 0.2) * inked((level - nearest * interval) / slope, pen) : 0;
      const shadow = 0.44 * Math.max(-light, 0) / (0.55 + Math.max(-light, 0)) + contour;
      r += ashore * lit(red, 0, rock, snow, sun, shadow);
      g += ashore * lit(green, 1, rock, snow, sun, shadow);
      b += ashore * lit(blue, 2, rock, snow, sun, shadow);
    }
    const coast = 0.55 * inked(level / slope, pen);
    pixels[at] = r + (70 - r) * coast;
    pixels[at + 1] = g + (105 - g) * coast;
    pixels[at + 2] = b + (120 - b) * coast;
    pixels[at + 3] = 255;
  }

  function lit(tint, channel, rock, snow, sun, shadow) {
    tint += (ROCK[channel] - tint) * rock;
    tint += (SNOW[channel] - tint) * (snow + sun - snow * sun);
    return tint + (SHADOW[channel] - tint) * shadow;
  }

  // Paints `width` by `height` pixels of `step` cells each. It pauses often, so that the page stays awake.
  return function* paint(left, top, step, width, height, pen) {
    const image = new ImageData(width, height);
    const land = sampler(atlas.land, atlas.columns, left - step / 2, step, width + 2);
    const tinted = tints.map((values) => sampler(values, owner.columns, left / cellsPerOwner, step / cellsPerOwner, width));
    const colour = tints.map(() => new Float32Array(width));
    const look = { step, pen, interval: 0.05 / 2 ** clamp(Math.floor(Math.log2(0.8 / step / pen)), 0, 2) };
    let [above, here, below] = [-1.5, -0.5, 0.5].map((row) => land(top + row * step, new Float32Array(width + 2)));
    for (let row = 0; row < height; row++) {
      [above, here, below] = [here, below, land(top + (row + 1.5) * step, above)];
      const [red, green, blue] = tinted.map((sample, channel) => sample((top + row * step) / cellsPerOwner, colour[channel]));
      for (let x = 0; x < width; x++) {
        shade(image.data, 4 * (row * width + x), here[x + 1], (here[x + 2] - here[x]) / 2, (below[x + 1] - above[x + 1]) / 2, red[x], green[x], blue[x], look);
      }
      if (row % 16 === 15) yield null;
    }
    const picture = element("canvas", { width, height });
    picture.getContext("2d").putImageData(image, 0, 0);
    yield { picture, left, top, across: width * step, down: height * step };
  };
}
