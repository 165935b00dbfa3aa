// Joins the timeline's parts to one clock, and that to the address.

import { Address } from "../map/address.js";
import { followWithMap } from "./hills.js";
import { PERIODS } from "./history.js";
import { showLines } from "./lines.js";
import { showMovers } from "./movers.js";
import { showRegions } from "./regions.js";
import { Clock, showSlider } from "./slider.js";

async function showTimeline(root) {
  const map = await window.MAP;
  const [clock, address] = [new Clock(), map?.address ?? new Address()];

  function restore() {
    const period = PERIODS.findIndex(({ name }) => name === address.get("period"));
    clock.stop(period < 0 ? clock.opening : period);
  }

  restore();
  address.listen(restore);
  clock.listen(
    (period) =>
      clock.isPlaying ||
      address.set("period", period === clock.opening && !address.get("period") ? null : PERIODS[period].name),
  );
  showSlider(root.querySelector(".periods"), clock);
  const bands = root.querySelector(".bands");
  await Promise.all([
    map && followWithMap(map, clock),
    showMovers(root.querySelector(".moves"), clock),
    showLines(root.querySelector(".lines"), clock, address),
    bands && showRegions(bands),
  ]);
  root.ariaBusy = false;
}

showTimeline(document.getElementById("timeline"));
