// Tables, and the statistics of what is left.

const MOST_PARTS_UNSCROLLED = 40;

/** `words` holds the positions of the columns that are set flush left. */
function fill(table, headings, rows, words = [0]) {
  const cell = (tag, content, k) => {
    const made = element(tag, { className: words.includes(k) ? "words" : "" }, content);
    made.dataset.heading = headings[k].textContent ?? headings[k];
    return made;
  };
  const line = (tag) => (cells) => element("tr", {}, ...cells.map((content, k) => cell(tag, content, k)));
  table.replaceChildren(element("thead", {}, line("th")(headings)), element("tbody", {}, ...rows.map(line("td"))));
  table.classList.remove("stacked");
  table.classList.toggle("stacked", table.offsetWidth > table.parentElement.clientWidth + 1);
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
  byId("parts").parentElement.classList.toggle("short", rows.length > MOST_PARTS_UNSCROLLED);
  fill(byId("parts"), [capital(data.partNoun), "Included in", ...(amounts ? headings : [])], rows);
}

function showCount() {
  const [count, all] = [byId("count"), everything.length];
  const text = `${figure(state.left.length)} of ${figure(all)} ${all === 1 ? data.noun : plural(data.noun)} left`;
  count.textContent = state.left.length ? text : `${text}. Widen a filter.`;
  count.className = state.left.length ? "" : "alert";
}
