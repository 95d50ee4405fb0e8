// What each colour means. Red is kept for what is wrong.

const COLOURS = {
  bars: [150, 156, 164],
  removedBars: [196, 200, 206],
  spacers: [255, 224, 172],
  steel: [112, 112, 116],
  tendons: [30, 30, 34],
  deflected: [146, 64, 14],
  sleeves: [92, 98, 108],
  ties: [250, 204, 21],
  concrete: [120, 132, 150],
  designed: [176, 186, 200],
  carriage: [71, 85, 105],
  span: [17, 24, 39],
  lap: [249, 115, 22],
  transfer: [192, 38, 211],
  wrong: [225, 29, 45],
  picked: [163, 230, 53],
};
const RAMP = [
  [94, 214, 190],
  [24, 144, 200],
  [28, 52, 132],
];
const COLOUR_MODES = [
  ["layers", "Layers"],
  ["order", "Winding order"],
  ["error", "Placement error"],
];

function rampColour(fraction) {
  const place = clamp(fraction, 0, 1) * (RAMP.length - 1);
  const low = Math.min(Math.floor(place), RAMP.length - 2);
  return Vector.along(RAMP[low], Vector.minus(RAMP[low + 1], RAMP[low]), place - low);
}

function cssColour(colour) {
  return `rgb(${colour.map(Math.round)})`;
}

function mostLayers(scene) {
  return scene.links.reduce((most, link) => Math.max(most, link.layers), 2);
}

/** A function from a pass to its colour, once `laid` passes are down. */
function passColours(wind, mode, laid) {
  const { scene, passes } = wind;
  const layers = wind.layersByLeg(laid);
  const most = mostLayers(scene);
  return (pass) => {
    const kind = wind.kindOf(pass);
    if (kind !== "layer") return COLOURS[kind] ?? COLOURS.wrong;
    const shareOfLimit = passes.error[pass] / scene.error_limit_mm;
    if (shareOfLimit > 1) return COLOURS.wrong;
    if (mode === "error") return rampColour(shareOfLimit);
    if (mode === "order") return rampColour(pass / wind.passCount);
    const leg = passes.leg[pass];
    const complete = layers[leg] === scene.legs[leg].laid;
    if (complete && layers[leg] !== wind.linkOf(pass).layers) return COLOURS.wrong;
    return rampColour((layers[leg] - 1) / (most - 1));
  };
}

function legendItems(scene, mode) {
  const [low, high] = {
    layers: ["1", `${mostLayers(scene)} layers`],
    order: ["First", "last"],
    error: ["0", `${scene.error_limit_mm} mm`],
  }[mode];
  const swatch = (background, kind) => {
    const node = el("i", { class: kind });
    node.style.background = background;
    return node;
  };
  const ramp = swatch(`linear-gradient(90deg, ${RAMP.map(cssColour)})`, "ramp");
  const keys = [
    ["lap", "Lap"],
    ["transfer", "Transfer"],
    ["wrong", "Wrong"],
    ["ties", "Stop"],
  ];
  return [
    el("span", {}, low, ramp, high),
    ...keys.map(([name, text]) => el("span", {}, swatch(cssColour(COLOURS[name])), text)),
  ];
}
