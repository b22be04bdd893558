"use strict";
// The choices, and what the reader has narrowed them to. A choice is known by its position.

const FEW_PARTS = 12;
const data = JSON.parse(document.getElementById("data").textContent);
const everything = data.numbers.map((_, i) => i);
const measures = data.measures.map(described);
const objectives = measures.filter((measure) => measure.goal);
const filterable = measures.filter((measure) => measure.filtered);
/** The names of each marked choice, in the order in which they were given. */
const marks = new Map();
for (const [name, i] of data.marks) marks.set(i, [...(marks.get(i) ?? []), name]);
const state = { left: everything, picked: data.opensOn, zoom: false };

/** A measure with its range, the decimals that tell its values apart, and open bounds. */
function described(measure) {
  const [least, most] = extent(measure.values);
  const factor = measure.percent ? 100 : 1;
  const spread = (most - least || Math.abs(most) || 1) * factor;
  const enough = Math.min(Math.max(Math.ceil(3 - Math.log10(spread)), 0), 12);
  const fits = (digits) => measure.values.every((v) => isWhole(v * factor * 10 ** digits));
  let decimals = 0;
  const finest = measure.percent && spread >= 1 ? Math.min(enough, 2) : enough;
  while (decimals < finest && !fits(decimals)) decimals += 1;
  return { ...measure, least, most, factor, decimals, enough, from: -Infinity, to: Infinity };
}

function isWhole(value) {
  return Math.abs(value - Math.round(value)) <= 1e-12 * Math.abs(value);
}

function extent(values) {
  if (!values.length) return [0, 0];
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function valuesOf(measure, choices) {
  return choices.map((i) => measure.values[i]);
}

/** The range that a chart spans: that of all choices, or when zoomed, of those that are left. */
function span(measure) {
  const zoomed = state.zoom && state.left.length;
  return zoomed ? extent(valuesOf(measure, state.left)) : [measure.least, measure.most];
}

/** 0 for the worst value of an objective, and 1 for the best. */
function merit(measure, i) {
  if (measure.most === measure.least) return 1;
  const place = (measure.values[i] - measure.least) / (measure.most - measure.least);
  return measure.goal === "max" ? place : 1 - place;
}

function narrow() {
  const within = (m, v) => v >= m.from - 1e-13 * Math.abs(v) && v <= m.to + 1e-13 * Math.abs(v);
  state.left = everything.filter((i) => filterable.every((m) => within(m, m.values[i])));
  if (!state.left.includes(state.picked)) state.picked = null;
}

/** The choice that was clicked, or the only one that is left. */
function chosen() {
  return state.left.length === 1 ? state.left[0] : state.picked;
}

const formats = [];

function figure(value, decimals = 0) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  formats[decimals] ??= new Intl.NumberFormat("en-US", digits);
  return formats[decimals].format(value);
}

function shown(measure, value, decimals = measure.decimals) {
  return figure(value * measure.factor, decimals) + (measure.percent ? "%" : "");
}

function capital(word) {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

function plural(noun) {
  return noun.replace(/([^aeiou])y$/, "$1ie") + "s";
}

function nameOf(i) {
  return `${capital(data.noun)} ${figure(data.numbers[i])}`;
}

function amountShown(amount) {
  return data.shares ? `${figure(amount * 100, 2)}%` : figure(amount, isWhole(amount) ? 0 : 2);
}

/** What a choice is made of, as one text for each part. */
function partsOf(i) {
  return data.contents[i].map(([part, amount]) => {
    if (data.shares) return `${data.parts[part]} ${amountShown(amount)}`;
    return amount === 1 ? data.parts[part] : `${data.parts[part]} × ${amountShown(amount)}`;
  });
}

/** The same in one text. Shares are always named in full, but not a long list of projects. */
function partsInBrief(i) {
  const parts = partsOf(i);
  if (data.shares || parts.length <= FEW_PARTS) return parts.join("; ");
  return `${figure(parts.length)} ${plural(data.partNoun)}: click to see them`;
}

function markOf(i) {
  return (marks.get(i) ?? []).join("; ");
}

function remarksOn(i) {
  const best = objectives
    .filter((m) => m.most > m.least && merit(m, i) === 1)
    .map((m) => `${m.goal === "max" ? "Highest" : "Lowest"} ${m.name}`);
  return [markOf(i), ...best].filter(Boolean).join("; ");
}

/** A new element. Text is only ever added as text, so that no name can become markup. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function byId(id) {
  return document.getElementById(id);
}
