// A range filter for a measure: a slider with two handles, and a box for each end.

const STEPS = 1000;
const ENDS = [
  { key: "from", word: "From", open: -Infinity, step: 0, round: Math.floor },
  { key: "to", word: "To", open: Infinity, step: STEPS, round: Math.ceil },
];

/** The number in a box, or NaN. Where no figure reaches 1,000, a comma is a decimal point. */
function typedNumber(text, measure) {
  const large = Math.max(measure.most, -measure.least) * measure.factor >= 1000;
  const bare = text.replace(/[\s%']/g, "").replace("−", "-").replaceAll(",", large ? "" : ".");
  return bare ? Number(bare) : NaN;
}

/** Add the filter to the page, and return a function that opens it fully again. */
function addFilter(measure, changed) {
  const width = measure.most - measure.least;
  const track = element("div", { className: "track" });
  const handles = ENDS.map((end) => {
    const handle = element("input", { type: "range", min: 0, max: STEPS, disabled: !width });
    handle.setAttribute("aria-label", `${measure.name} ${end.key}, slider`);
    return handle;
  });
  const boxes = ENDS.map((end) => {
    const box = element("input", { type: "text", autocomplete: "off", inputMode: measure.least < 0 ? "text" : "decimal" });
    box.setAttribute("aria-label", `${measure.name} ${end.key}`);
    return box;
  });

  const room = Math.max(...[measure.least, measure.most].map((v) => shown(measure, v, measure.enough).length), 5);

  function outward(end, value) {
    const unit = 10 ** measure.enough;
    return end.round(Number((value * measure.factor * unit).toPrecision(14))) / unit;
  }

  function show(typedIn) {
    ENDS.forEach((end, e) => {
      const bound = measure[end.key];
      const place = width ? Math.min(Math.max((bound - measure.least) / width, 0), 1) : e;
      const typed = Number.isFinite(bound)
        ? Number((bound * measure.factor).toPrecision(14))
        : outward(end, e ? measure.most : measure.least);
      const text = typed.toLocaleString("en-US", { maximumFractionDigits: 14 });
      handles[e].value = Math.round(place * STEPS);
      handles[e].setAttribute("aria-valuetext", text);
      track.style.setProperty(`--${end.key}`, `${place * 100}%`);
      if (boxes[e] !== typedIn) boxes[e].value = text;
      const unread = boxes[e].value.trim() !== "" && !Number.isFinite(typedNumber(boxes[e].value, measure));
      boxes[e].setAttribute("aria-invalid", String(unread));
      boxes[e].style.width = `${Math.min(Math.max(boxes[e].value.length, room), 24)}ch`;
    });
    // Where the handles meet, the one that has room to move must lie on top.
    handles[0].style.zIndex = handles[0].valueAsNumber > STEPS / 2 ? 1 : 0;
  }

  ENDS.forEach((end, e) => {
    handles[e].addEventListener("input", () => {
      const step = (e ? Math.max : Math.min)(...handles.map((handle) => handle.valueAsNumber));
      const bound = outward(end, measure.least + (width * step) / STEPS) / measure.factor;
      measure[end.key] = step === end.step ? end.open : bound;
      show();
      handles[e].value = step;
      changed();
    });
    boxes[e].addEventListener("input", () => {
      const typed = typedNumber(boxes[e].value, measure);
      measure[end.key] = Number.isFinite(typed) ? typed / measure.factor : end.open;
      show(boxes[e]);
      changed();
    });
    boxes[e].addEventListener("blur", () => show());
  });

  const aim = { max: "more is better", min: "less is better" }[measure.goal] ?? "";
  const unit = measure.percent ? " %" : "";
  const labels = ENDS.map((end, e) => element("label", {}, `${end.word} `, boxes[e], unit));
  byId("filters").append(
    element(
      "div",
      { className: "card filter" },
      element("h2", {}, `${measure.name} `, element("small", {}, aim)),
      element("div", { className: "slider" }, track, ...handles),
      element("div", { className: "ends" }, ...labels),
    ),
  );
  show();
  return () => {
    ENDS.forEach((end) => (measure[end.key] = end.open));
    show();
  };
}
