// The cards of the marked choices, and the choice that is shown in full.

/** A card for each marked choice, if they are few. */
function showMarks(pick) {
  const cards = byId("marks");
  cards.hidden = everything.length < 2 || !marks.size || marks.size > MARK_COLOURS.length;
  if (cards.hidden) return;
  if (!cards.children.length) cards.append(...[...marks.keys()].map((i) => markCard(i, pick)));
  [...marks.keys()].forEach((i, k) => {
    const [card, left] = [cards.children[k], state.left.includes(i)];
    card.disabled = !left;
    card.setAttribute("aria-pressed", String(i === chosen()));
    card.querySelector("small").textContent = nameOf(i) + (left ? "" : ", filtered out");
  });
}

function markCard(i, pick) {
  const diamond = element("span", { ariaHidden: "true" }, "◆ ");
  diamond.style.color = markColour(i);
  return element(
    "button",
    { type: "button", className: "card", onclick: () => pick(i) },
    element("strong", {}, diamond, markOf(i)),
    element("small"),
    ...figureElements(i),
    element("small", {}, partsInBrief(i)),
  );
}

function figureElements(i) {
  return measures.map((m) => element("span", { className: "figure" }, `${m.name} `, element("b", {}, shown(m, m.values[i]))));
}

function showChosen() {
  const [card, i] = [byId("chosen"), chosen()];
  card.hidden = i === null;
  if (card.hidden) return;
  card.querySelector("h2").textContent = [nameOf(i), remarksOn(i)].filter(Boolean).join(": ");
  card.querySelector("p").replaceChildren(...figureElements(i));
  showDetail(data.details[i]);
  byId("contents-title").textContent = data.details[i] ? `By ${data.partNoun}` : "";
  const quantities = data.whole ? data.contents[i].map(([, share]) => share * data.whole) : [];
  const decimals = decimalsFor(quantities, data.whole < 1000 ? 3 : 1);
  fill(
    byId("contents"),
    [capital(data.partNoun), data.shares ? "Share" : "Count", ...(data.whole ? ["Quantity"] : [])],
    data.contents[i].map(([part, amount], k) => [
      data.parts[part],
      amountShown(amount),
      ...(data.whole ? [figure(quantities[k], decimals)] : []),
    ]),
  );
}

/** The fewest decimals, up to `most`, that show all of these numbers to nine digits. */
function decimalsFor(numbers, most) {
  let decimals = 0;
  const exact = (value) => Math.abs(Number(value.toFixed(decimals)) - value) <= 1e-9 * Math.abs(value);
  while (decimals < most && !numbers.every(exact)) decimals += 1;
  return decimals;
}

function showDetail(table) {
  const box = byId("detail");
  box.hidden = !table;
  if (!table) return;
  box.querySelector("h3").textContent = table.title;
  const numbers = table.header.map((_, k) => table.rows.map((row) => row[k]).filter((cell) => typeof cell === "number"));
  // A price of 12.5 reads as 12.50.
  const decimals = numbers.map((column) => decimalsFor(column, 6)).map((count) => (count === 1 ? 2 : count));
  const text = (cell, k) => (typeof cell === "number" ? figure(cell, decimals[k]) : (cell ?? ""));
  const words = numbers.flatMap((column, k) => (column.length ? [] : k));
  fill(box.querySelector("table"), table.header, table.rows.map((row) => row.map(text)), words);
}
