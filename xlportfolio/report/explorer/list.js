// The list of what is left: sorted, with near-identical rows folded, a page at a time.

const PAGE = 25;
const NEAR = 0.05;
const sortable = [{ name: "No.", values: data.numbers }, ...measures];
/** Each group is a row, followed by those that are folded under it. */
const list = { sort: null, page: 0, groups: [], unfolded: new Set() };
const byPart = data.contents.map((content) => [...content].sort((a, b) => a[0] - b[0]));
const partKeys = byPart.map((content) => content.map(([part, amount]) => (data.shares ? part : `${part}×${amount}`)).join());

/** For two choices of the same parts: every figure is within NEAR of its range, and every share too. */
function nearlyAlike(i, j) {
  return (
    measures.every((m) => Math.abs(m.values[i] - m.values[j]) <= NEAR * (m.most - m.least)) &&
    byPart[i].every(([, amount], k) => Math.abs(amount - byPart[j][k][1]) <= NEAR)
  );
}

/** Until the reader sorts, the marked choices come first. */
function inOrder() {
  if (!list.sort) return [...markedAndLeft(), ...state.left.filter((i) => !marks.has(i))];
  const { values } = sortable[list.sort.column];
  return [...state.left].sort((a, b) => list.sort.sign * (values[a] - values[b]));
}

/** Fold each choice under an earlier one that it is like. One that has a remark keeps its row. */
function regroup() {
  const [alike, folding] = [new Map(), byId("fold").checked];
  Object.assign(list, { page: 0, groups: [], unfolded: new Set() });
  for (const i of inOrder()) {
    if (!alike.has(partKeys[i])) alike.set(partKeys[i], []);
    const groups = alike.get(partKeys[i]);
    const group = folding && !remarksOn(i) && groups.findLast(([first]) => nearlyAlike(first, i));
    if (group) {
      group.push(i);
    } else {
      groups.push([i]);
      list.groups.push(groups.at(-1));
    }
  }
}

function partsCell(i) {
  const parts = partsOf(i);
  if (data.shares || parts.length <= FEW_PARTS) {
    const pieces = parts.map((text, k) => element("span", { className: "part" }, k + 1 < parts.length ? `${text};` : text));
    return element("span", {}, ...pieces.flatMap((piece, k) => (k ? [" ", piece] : piece)));
  }
  const summary = element("summary", {}, `${figure(parts.length)} ${plural(data.partNoun)}`);
  summary.onclick = summary.onkeydown = (event) => event.stopPropagation();
  return element("details", {}, summary, parts.join("; "));
}

function foldButton([first, ...rest], pick) {
  const open = list.unfolded.has(first);
  const button = element("button", { type: "button", id: `fold-${first}` }, `${open ? "−" : "+"}${figure(rest.length)} similar`);
  button.setAttribute("aria-expanded", String(open));
  button.onkeydown = (event) => event.stopPropagation();
  button.onclick = (event) => {
    event.stopPropagation();
    list.unfolded[open ? "delete" : "add"](first);
    showList(pick);
    byId(button.id).focus();
  };
  return button;
}

function sortButton(column, pick) {
  const onclick = () => {
    list.sort = { column, sign: column === list.sort?.column ? -list.sort.sign : 1 };
    regroup();
    showList(pick);
    byId("list").querySelectorAll("th button")[column].focus();
  };
  return element("button", { type: "button", onclick }, sortable[column].name);
}

function showList(pick) {
  const first = list.page * PAGE;
  const groups = list.groups.slice(first, first + PAGE);
  const listed = groups.flatMap((group) => (list.unfolded.has(group[0]) ? group : [group[0]]).map((i) => ({ i, group })));
  const rows = listed.map(({ i, group }) => [
    element("span", {}, figure(data.numbers[i]), i === group[0] && group.length > 1 ? foldButton(group, pick) : ""),
    ...measures.map((m) => shown(m, m.values[i])),
    partsCell(i),
    remarksOn(i),
  ]);
  const table = byId("list");
  const headings = [...sortable.map((_, k) => sortButton(k, pick)), capital(plural(data.partNoun)), "Remark"];
  fill(table, headings, rows, [sortable.length, sortable.length + 1]);
  if (list.sort) table.tHead.rows[0].cells[list.sort.column].setAttribute("aria-sort", list.sort.sign > 0 ? "ascending" : "descending");
  listed.forEach(({ i, group }, k) =>
    Object.assign(table.tBodies[0].rows[k], {
      className: i === chosen() ? "chosen" : i === group[0] ? "" : "similar",
      tabIndex: 0,
      onclick: () => pick(i),
      onkeydown: (event) => event.key === "Enter" && pick(i),
    }),
  );
  const [count, folded] = [list.groups.length, state.left.length - list.groups.length];
  const range = `${figure(first + 1)} to ${figure(first + groups.length)} of ${figure(count)}`;
  byId("shown").textContent = count ? range + (folded ? `, with ${figure(folded)} similar folded under them` : "") : "";
  byId("previous").disabled = !first;
  byId("next").disabled = first + PAGE >= count;
}
