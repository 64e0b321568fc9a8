// Small pieces of the page. Strings always become text nodes, and never markup.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A labelled list, which calls onChoice with the index of the chosen name. */
function chooser(label, names, chosen, onChoice) {
  const list = html("select", { name: label }, ...names.map((name) => html("option", {}, name)));
  list.selectedIndex = chosen;
  list.addEventListener("change", () => onChoice(list.selectedIndex));
  return html("label", {}, label, list);
}

function checkbox(label, isChecked, onChange, colour) {
  const box = html("input", { type: "checkbox", name: label });
  box.checked = isChecked;
  box.addEventListener("change", () => onChange(box.checked));
  return html("label", {}, box, colour ? swatch(colour) : "", label);
}

/** Calls onChange with the number that was typed, or with NaN once the box is empty. */
function numberBox(label, value, onChange) {
  const box = html("input", { type: "number", step: "any", name: label, placeholder: "auto" });
  box.valueAsNumber = value;
  box.addEventListener("change", () => onChange(box.valueAsNumber));
  return html("label", {}, label, box);
}

function swatch(colour) {
  return html("span", { class: "swatch", style: `background: ${css(colour)}` });
}

function css(colour) {
  return `rgb(${colour.join()})`;
}

/** Colours that tell names apart. The hue steps by the golden angle, and so never repeats. */
function distinctColour(index, lightness = 0.45) {
  const hue = (215 + 137.5 * index) % 360;
  const amplitude = 0.75 * Math.min(lightness, 1 - lightness);
  return [0, 8, 4].map((phase) => {
    const k = (phase + hue / 30) % 12;
    return Math.round(255 * (lightness - amplitude * Math.max(-1, Math.min(k - 3, 9 - k, 1))));
  });
}

function numberText(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
}

/** The least and the greatest of the finite values. */
function rangeOf(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values)
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** The greatest of 1, 2, 5, 10, 20 and so on, down to any fraction, that is at most the value. */
function roundDown(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([5, 2].find((step) => step * decade <= value) ?? 1);
}
