// Text in the charts. Plotly neither wraps it nor keeps it apart, so that is done here.

const FONT = "Calibri, Carlito, system-ui, sans-serif";
const FONT_SIZE = 12;
const LINE = 16;
const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${FONT_SIZE}px ${FONT}` });

function textWidth(text) {
  return ruler.measureText(text).width;
}

/** Plotly reads tags and entities in every label. */
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** The text in lines of at most `width` pixels. Only a word that is wider than that is split. */
function linesOf(text, width) {
  const pieces = text.split(/(?<= )/).flatMap((word) => (textWidth(word.trim()) > width ? [...word] : word));
  const lines = [""];
  for (const piece of pieces) {
    if (lines.at(-1) && textWidth((lines.at(-1) + piece).trim()) > width) lines.push("");
    lines[lines.length - 1] += piece;
  }
  return lines.map((line) => line.trim());
}

function wrapped(text, width) {
  return linesOf(text, width).map(plain).join("<br>");
}

/** Annotations that name points of a drawn chart, inside its frame and clear of each other.
 *  A name that has no room is left to the tooltip. */
function callouts(chart, points) {
  const frame = chart.querySelector(".nsewdrag").getBoundingClientRect();
  const share = (value, { range: [low, high] }) => (value - low) / (high - low);
  const spots = points.map(({ x, y }) => ({
    x: share(x, chart.layout.xaxis) * frame.width,
    y: (1 - share(y, chart.layout.yaxis)) * frame.height,
  }));
  const taken = spots.map((spot) => ({ ...spot, w: 16, h: 16 }));
  const apart = (a, b) => Math.abs(a.x - b.x) >= (a.w + b.w) / 2 || Math.abs(a.y - b.y) >= (a.h + b.h) / 2;
  const within = (value, size, room) => Math.min(Math.max(value, size / 2), room - size / 2);
  const directions = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];
  return points.flatMap(({ text, x, y }, k) => {
    const lines = linesOf(text, Math.min(frame.width - 10, 130));
    const [w, h] = [Math.max(...lines.map(textWidth)) + 8, lines.length * LINE + 6];
    const box = [16, 36, 60, 90]
      .flatMap((gap) =>
        directions.map(([across, down]) => ({
          x: within(spots[k].x + across * (w / 2 + gap), w, frame.width),
          y: within(spots[k].y + down * (h / 2 + gap), h, frame.height),
          w,
          h,
        })),
      )
      .find((candidate) => taken.every((other) => apart(candidate, other)));
    if (!box) return [];
    taken.push(box);
    const leader = { ax: box.x - spots[k].x, ay: box.y - spots[k].y, arrowhead: 0, arrowwidth: 1, standoff: 6 };
    return { x, y, text: lines.map(plain).join("<br>"), ...leader, arrowcolor: "#5F6B7A", bgcolor: "rgba(255,255,255,0.85)" };
  });
}

const pointer = { x: 0, y: 0 };
for (const event of ["pointermove", "pointerdown"]) {
  addEventListener(event, ({ clientX, clientY }) => Object.assign(pointer, { x: clientX, y: clientY }), true);
}

/** Show a choice beside the pointer, and wholly inside the window. */
function showTooltip(i) {
  const tip = byId("tooltip");
  const title = element("strong", {}, [nameOf(i), markOf(i)].filter(Boolean).join(": "));
  const figures = measures.map((m) => `${m.name}: ${shown(m, m.values[i])}`);
  tip.replaceChildren(...[title, ...figures, partsInBrief(i)].map((line) => element("p", {}, line)));
  tip.hidden = false;
  const beside = (at, size, room) => `${Math.max(at + 14 + size < room ? at + 14 : at - 14 - size, 4)}px`;
  tip.style.left = beside(pointer.x, tip.offsetWidth, document.documentElement.clientWidth);
  tip.style.top = beside(pointer.y, tip.offsetHeight, innerHeight);
}

function hideTooltip() {
  byId("tooltip").hidden = true;
}
