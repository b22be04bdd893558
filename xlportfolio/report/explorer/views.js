// The charts. Only the 3-D view uses WebGL, and it has a flat stand-in for browsers without it.

const GREY = "#C3CAD3";
const BLUE = "#0072B2";
const ORANGE = "#D55E00";
const RULE = "#DDE2E8";
const FEW_DOTS = 300;
const MOST_DOTS = 1500;
const BINS = 40;
const HAS_WEBGL = Boolean(document.createElement("canvas").getContext("webgl"));
const CONFIG = {
  displaylogo: false,
  modeBarButtons: [["toImage"]],
  doubleClick: "reset",
};

const varied = objectives.filter((m) => m.most > m.least);
const ranked = [...varied, ...objectives.filter((m) => !varied.includes(m))];
/** The objectives that the views show. */
const axes = {
  x: ranked[0],
  y: ranked[varied.length === 3 ? 2 : 1],
  colour: ranked[varied.length > 3 ? 2 : 1],
  three: ranked.slice(0, 3),
  turn: 35,
};

const MARK_COLOURS = ["#22272E", "#E69F00", "#CC79A7", "#C8372D", "#56B4E9", "#009E73"];

/** A few marked choices each have a colour of their own. */
function markColour(i) {
  return MARK_COLOURS[marks.size > MARK_COLOURS.length ? 0 : [...marks.keys()].indexOf(i)];
}

function markedAndLeft() {
  const left = new Set(state.left);
  return [...marks.keys()].filter((i) => left.has(i));
}

/** Of dots that would lie on one another, keep one: thousands of them make a chart slow. */
function thinned(choices, coordinates) {
  if (choices.length <= FEW_DOTS) return choices;
  const places = coordinates.map((coordinate) => {
    const values = choices.map(coordinate);
    const [low, high] = extent(values);
    return values.map((value) => (value - low) / (high - low || 1));
  });
  for (let cells = 160; ; cells = Math.floor(cells * 0.7)) {
    const seen = new Set();
    const kept = choices.filter((_, k) => {
      const cell = places.reduce((key, place) => key * 256 + Math.round(place[k] * cells), 0);
      return !seen.has(cell) && seen.add(cell);
    });
    if (kept.length <= MOST_DOTS) return kept;
  }
}

/** Traces for the choices that are filtered out, left, marked and chosen, in that order. */
function dots(type, coordinates, scale = false) {
  const left = new Set(state.left);
  const flat = type !== "scatter3d";
  const size = (state.left.length > 200 ? 6 : 9) * (flat ? 1 : 0.6);
  const trace = (choices, marker, more = {}) => ({
    type,
    mode: "markers",
    ...Object.fromEntries(Object.entries(coordinates).map(([k, of]) => [k, choices.map(of)])),
    customdata: choices,
    hoverinfo: "none", // the page has its own tooltip, which wraps
    marker,
    ...(type === "scatterternary" ? { cliponaxis: false } : {}),
    ...more,
  });
  const thin = (choices) => thinned(choices, Object.values(coordinates));
  const [kept, out] = [thin(state.left), thin(everything.filter((i) => !left.has(i)))];
  const marked = markedAndLeft();
  const [cmin, cmax] = span(axes.colour);
  const colours = {
    color: valuesOf(axes.colour, kept),
    colorscale: "Viridis",
    reversescale: axes.colour.goal === "min",
    cmin,
    cmax,
    showscale: scale,
    colorbar: { ...axis(axes.colour, 230, "right"), thickness: 10, outlinewidth: 0 },
  };
  return [
    trace(out, { color: GREY, size: size * 0.7 }, { hoverinfo: "skip" }),
    trace(kept, varied.length > 2 ? { size, ...colours } : { size, color: BLUE }),
    trace(marked, {
      symbol: "diamond",
      size: flat ? 13 : 6,
      color: marked.map(markColour),
      opacity: 1,
      line: { width: 1, color: "#fff" },
    }),
    trace(chosen() === null ? [] : [chosen()], {
      symbol: "circle-open",
      size: flat ? 20 : 12,
      color: ORANGE,
      line: { width: 3, color: ORANGE },
    }),
  ];
}

/** `length` is the axis's, in pixels, at which its title wraps. */
function axis(measure, length, side) {
  const title = { text: wrapped(measure.name, length), font: { size: FONT_SIZE }, side };
  return { title, tickformat: measure.percent ? ",.4~%" : ",.12~r", nticks: 6 };
}

function fitted(measure, length = 230) {
  const [low, high] = span(measure);
  const room = (high - low) * 0.06 || (measure.most - measure.least) * 0.02 || Math.abs(high) * 0.05 || 1;
  const look = { gridcolor: RULE, zeroline: false, automargin: true };
  return { ...axis(measure, length), ...look, range: [low - room, high + room] };
}

/** An axis across, with as many ticks as have room to stand level, but at least two. */
function fittedAcross(measure, length) {
  const fit = fitted(measure, length);
  const [low, high] = fit.range;
  const power = 10 ** Math.floor(Math.log10((high - low) / 10));
  const steps = [1, 2, 2.5, 5, 10, 20, 25, 50]
    .map((times) => Number((times * power).toPrecision(3)))
    .filter((step) => Math.floor(high / step) > Math.ceil(low / step));
  const label = (step) => (Math.floor(high / step) * step * measure.factor).toLocaleString("en-US", { maximumSignificantDigits: 12 });
  const level = (step) => (step / (high - low)) * length >= Math.max(textWidth(label(step)) + 22, 44);
  return { ...fit, tick0: 0, dtick: steps.find(level) ?? steps.at(-1) };
}

function draw(id, traces, layout) {
  return Plotly.react(
    id,
    traces,
    {
      font: { family: FONT, size: FONT_SIZE, color: "#22272E" },
      margin: { l: 10, r: 10, t: 10, b: 10 },
      width: byId(id).clientWidth,
      height: byId(id).clientHeight,
      showlegend: false,
      hovermode: "closest",
      hoverlabel: { align: "left", bgcolor: "#fff", font: { color: "#22272E" } },
      ...layout,
    },
    CONFIG,
  );
}

function coordinate(measure) {
  return (i) => measure.values[i];
}

async function drawPlane() {
  const [x, y] = [axes.x, axes.y].map(coordinate);
  const chart = byId("plane");
  const length = chart.clientWidth - (varied.length > 2 ? 180 : 110);
  await draw("plane", dots("scatter", { x, y }, true), { xaxis: fittedAcross(axes.x, length), yaxis: fitted(axes.y) });
  const named = markedAndLeft().map((i) => ({ text: markOf(i), x: x(i), y: y(i) }));
  if (named.length) await Plotly.relayout(chart, { annotations: callouts(chart, named) });
}

function drawSpace() {
  const [x, y, z] = axes.three.map(coordinate);
  const [xaxis, yaxis, zaxis] = axes.three.map((measure) => ({
    ...fitted(measure),
    // WebGL titles know tags but no entities, so brackets are replaced by ones that look alike.
    title: { text: linesOf(measure.name.replaceAll("<", "‹").replaceAll(">", "›"), 130).join("<br>"), font: { size: FONT_SIZE } },
    tickfont: { size: 10 },
    nticks: 4,
  }));
  const away = Math.max(430 / byId("space").clientWidth, 1.1); // so that the labels fit a narrow card
  const camera = { eye: { x: 1.5 * away, y: -1.6 * away, z: 0.7 * away }, center: { x: 0, y: 0, z: -0.15 } };
  return draw("space", dots("scatter3d", { x, y, z }), {
    margin: { l: 0, r: 0, t: 0, b: 0 },
    uirevision: "kept",
    scene: { xaxis, yaxis, zaxis, aspectmode: "cube", camera },
  });
}

/** The same view as a flat drawing of a cube, which a slider turns. */
function drawFlatSpace() {
  const [sin, cos] = [Math.sin, Math.cos].map((f) => f((axes.turn * Math.PI) / 180));
  const across = ([u, v]) => (u - 0.5) * cos - (v - 0.5) * sin;
  const up = ([u, v, w]) => ((u - 0.5) * sin + (v - 0.5) * cos) * 0.4 + (w - 0.5) * 0.92;
  const spans = axes.three.map(span);
  const place = (i) =>
    axes.three.map((m, k) => (m.values[i] - spans[k][0]) / (spans[k][1] - spans[k][0] || m.most - m.least || 1));
  const along = (k, t, a = 0, b = 0) => [0, 1, 2].map((j) => [t, a, b][(j - k + 3) % 3]);
  const edges = [0, 1, 2].flatMap((k) =>
    [0, 1, 2, 3].flatMap((c) => [along(k, 0, c & 1, c >> 1), along(k, 1, c & 1, c >> 1), null]),
  );
  const cube = {
    x: edges.map((corner) => corner && across(corner)),
    y: edges.map((corner) => corner && up(corner)),
    mode: "lines",
    line: { color: RULE, width: 1 },
    hoverinfo: "skip",
    zorder: -1,
  };
  const annotations = axes.three.flatMap((m, k) => {
    const [foot, tip] = [0, 1].map((t) => along(k, t, 0, Number(k === 2)));
    const [x, y] = [across(tip), up(tip)];
    const tail = { ax: across(foot), ay: up(foot), axref: "x", ayref: "y" };
    return [
      { x, y, ...tail, text: "", arrowhead: 2, arrowwidth: 1, arrowcolor: "#5F6B7A" },
      { x, y, text: "XYZ"[k], showarrow: false, yanchor: k === 2 ? "bottom" : "top" },
    ];
  });
  const key = axes.three.map((m, k) => `${"XYZ"[k]}: ${m.name}, ${spans[k].map((v) => shown(m, v)).join(" to ")}`);
  byId("space-key").replaceChildren(...key.map((text) => element("p", {}, text)));
  const traces = dots("scatter", { x: (i) => across(place(i)), y: (i) => up(place(i)) });
  const hidden = (reach) => ({ visible: false, fixedrange: true, range: [-reach, reach] });
  return draw("space", [...traces, cube], { xaxis: hidden(1.05), yaxis: hidden(0.95), annotations });
}

function drawTernary() {
  const [a, b, c] = axes.three.map((measure) => (i) => {
    const sum = axes.three.reduce((total, m) => total + merit(m, i), 0);
    return sum ? merit(measure, i) / sum : 1 / 3;
  });
  const { clientWidth: width, clientHeight: height } = byId("ternary");
  const corners = axes.three.map((m, k) => {
    const lines = linesOf(`${m.goal === "max" ? "High" : "Low"} ${m.name}`, k ? width / 2 - 30 : width - 30);
    return { text: lines.map(plain).join("<br>"), height: lines.length * LINE + 18 };
  });
  const side = {
    showticklabels: false,
    ticks: "",
    gridcolor: RULE,
    linecolor: GREY,
    title: { text: "" },
  };
  const [top, foot] = [corners[0].height, Math.max(corners[1].height, corners[2].height)];
  // The triangle fills its frame, so that each name stands at its corner.
  const base = Math.min(width - 20, (height - top - foot) / Math.sqrt(0.75));
  const [beside, spare] = [(width - base) / 2, (height - top - foot - base * Math.sqrt(0.75)) / 2];
  const places = [
    { x: 0.5, y: 1, yanchor: "bottom", yshift: 10 },
    { x: 0, y: 0, xanchor: "left", yanchor: "top", align: "left", xshift: -Math.min(beside - 4, 20), yshift: -6 },
    { x: 1, y: 0, xanchor: "right", yanchor: "top", align: "right", xshift: Math.min(beside - 4, 20), yshift: -6 },
  ];
  return draw("ternary", dots("scatterternary", { a, b, c }), {
    margin: { l: beside, r: beside, t: top + spare, b: foot + spare },
    ternary: { aaxis: { ...side }, baxis: { ...side }, caxis: { ...side } },
    annotations: places.map((at, k) => ({ ...at, text: corners[k].text, xref: "paper", yref: "paper", showarrow: false })),
  });
}

function drawHistogram(measure, k) {
  const [low, high] = span(measure);
  const whole = measure.decimals === 0 && !measure.percent && high - low < BINS;
  const range = fitted(measure).range;
  const width = whole ? 1 : (high - low || range[1] - range[0]) / BINS;
  const bins = whole || high === low ? Math.round(high - low) + 1 : BINS;
  const start = whole || high === low ? low - width / 2 : low;
  const bars = (choices, color, name) => {
    const y = Array(bins).fill(0);
    for (const value of valuesOf(measure, choices)) {
      if (value >= low && value <= high) y[Math.min(Math.floor((value - start) / width), bins - 1)] += 1;
    }
    const x = y.map((_, bin) => start + (bin + 0.5) * width);
    return { type: "bar", x, y, width: width * 0.92, marker: { color }, name, hoverinfo: "y+name" };
  };
  return draw(`histogram-${k}`, [bars(everything, GREY, "All"), bars(state.left, BLUE, "Left")], {
    barmode: "overlay",
    hovermode: "x",
    xaxis: {
      ...fittedAcross(measure, byId(`histogram-${k}`).clientWidth - 90),
      ...(whole && { range: [low - 1, high + 1], dtick: Math.ceil((high - low + 1) / 6) }),
      title: { text: "" }, // its card has the name, where it can wrap
      showgrid: false,
      fixedrange: true,
    },
    yaxis: {
      title: { text: plain(capital(plural(data.noun))), font: { size: FONT_SIZE } },
      tickformat: ",~r",
      hoverformat: ",d",
      ...(everything.length < 30 && { dtick: Math.ceil(everything.length / 8) }),
      gridcolor: RULE,
      automargin: true,
      fixedrange: true,
    },
  });
}

function drawViews() {
  const space = HAS_WEBGL ? drawSpace : drawFlatSpace;
  const three = varied.length > 2 ? [space(), drawTernary()] : [];
  const two = objectives.length > 1 ? [drawPlane()] : [];
  return Promise.all([...two, ...three, ...filterable.map(drawHistogram)]);
}
