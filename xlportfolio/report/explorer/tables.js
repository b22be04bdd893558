// The statistics, the list, and the choice that is shown in full.

const PAGE = 25;

/** `words` holds the positions of the columns that are set flush left. */
function fill(table, headings, rows, words = [0]) {
  const line = (tag) => (cells) =>
    element("tr", {}, ...cells.map((c, k) => element(tag, { className: words.includes(k) ? "words" : "" }, c)));
  table.replaceChildren(element("thead", {}, line("th")(headings)), element("tbody", {}, ...rows.map(line("td"))));
}

function showStatistics() {
  const rows = measures.map((measure) => {
    const values = Float64Array.from(valuesOf(measure, state.left)).sort();
    const n = values.length;
    if (!n) return [measure.name, ...Array(5).fill("–")];
    const mean = values.reduce((a, b) => a + b) / n;
    const median = (values[(n - 1) >> 1] + values[n >> 1]) / 2;
    const deviation = Math.sqrt(values.reduce((sum, v) => sum + (v - mean) ** 2, 0) / Math.max(n - 1, 1));
    const finer = (v) => shown(measure, v, Math.min(measure.enough, measure.decimals + 1));
    const [least, most] = [values[0], values[n - 1]].map((v) => shown(measure, v));
    return [measure.name, least, finer(mean), finer(median), most, finer(deviation)];
  });
  fill(byId("statistics"), ["", "Minimum", "Mean", "Median", "Maximum", "Std deviation"], rows);
}

function showParts() {
  const n = state.left.length;
  const tally = data.parts.map((name) => ({ name, times: 0, sum: 0, least: Infinity, most: 0 }));
  for (const i of state.left) {
    for (const [position, amount] of data.contents[i]) {
      const part = tally[position];
      part.times += 1;
      part.sum += amount;
      part.least = Math.min(part.least, amount);
      part.most = Math.max(part.most, amount);
    }
  }
  const amounts = data.shares || tally.some((part) => part.most > 1);
  const rows = (n ? tally : [])
    .sort((a, b) => b.times - a.times)
    .map((part) => [
      part.name,
      `${figure((100 * part.times) / n, 1)}%`,
      ...(amounts ? [part.times < n ? 0 : part.least, part.sum / n, part.most].map(amountShown) : []),
    ]);
  const headings = ["Least", "Mean", "Most"].map((word) => (data.shares ? `${word} share` : word));
  fill(byId("parts"), [capital(data.partNoun), "Included in", ...(amounts ? headings : [])], rows);
}

function showList(pick) {
  const sortable = [{ name: "No.", values: data.numbers }, ...measures];
  const { column, sign } = state.sort ?? { column: 0, sign: 1 };
  const { values } = sortable[column];
  const first = state.page * PAGE;
  const listed = [...state.left].sort((a, b) => sign * (values[a] - values[b])).slice(first, first + PAGE);
  const headings = sortable.map(({ name }, k) => {
    const onclick = () => {
      state.sort = { column: k, sign: k === column ? -sign : 1 };
      state.page = 0;
      showList(pick);
      byId("list").querySelectorAll("th button")[k].focus();
    };
    return element("button", { type: "button", onclick }, name);
  });
  const rows = listed.map((i) => [
    String(data.numbers[i]),
    ...measures.map((m) => shown(m, m.values[i])),
    partsOf(i, 12).join("; "),
    remarksOn(i),
  ]);
  const table = byId("list");
  const words = [sortable.length, sortable.length + 1];
  fill(table, [...headings, capital(plural(data.partNoun)), "Remark"], rows, words);
  table.tHead.rows[0].cells[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  listed.forEach((i, k) =>
    Object.assign(table.tBodies[0].rows[k], {
      className: i === chosen() ? "chosen" : "",
      tabIndex: 0,
      onclick: () => pick(i),
      onkeydown: (event) => event.key === "Enter" && pick(i),
    }),
  );
  const [from, to, of] = [first + 1, first + listed.length, state.left.length].map((v) => figure(v));
  byId("shown").textContent = listed.length ? `${from} to ${to} of ${of}` : "";
  byId("previous").disabled = !first;
  byId("next").disabled = first + PAGE >= state.left.length;
}

function showChosen() {
  const [card, i] = [byId("chosen"), chosen()];
  card.hidden = i === null;
  if (card.hidden) return;
  card.querySelector("h2").textContent = [nameOf(i), remarksOn(i)].filter(Boolean).join(": ");
  card.querySelector("p").textContent = measures.map((m) => `${m.name} ${shown(m, m.values[i])}`).join(" · ");
  const quantity = (share) => (data.whole ? [figure(share * data.whole, data.whole < 1000 ? 3 : 1)] : []);
  fill(
    card.querySelector("table"),
    [capital(data.partNoun), data.shares ? "Share" : "Count", ...(data.whole ? ["Quantity"] : [])],
    data.contents[i].map(([part, amount]) => [data.parts[part], amountShown(amount), ...quantity(amount)]),
  );
}

function showCount() {
  const [count, all] = [byId("count"), everything.length];
  const text = `${figure(state.left.length)} of ${figure(all)} ${all === 1 ? data.noun : plural(data.noun)} left`;
  count.textContent = state.left.length ? text : `${text}. Widen a filter.`;
  count.className = state.left.length ? "" : "alert";
}
