// What a reader can do with a report, and see in it. html_report.py adds this to the page.

const canvas = document.querySelector("canvas");
const textsOf = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
const pause = () => new Promise((resume) => setTimeout(resume, 500));
const control = (name) => [...document.querySelectorAll("select, input")].find((one) => one.name === name);

function choose(name, option) {
  control(name).value = option;
  control(name).dispatchEvent(new Event("change"));
}

/** The place is in shares of the canvas. */
function point(type, x, y) {
  const box = canvas.getBoundingClientRect();
  const place = { clientX: box.left + x * box.width, clientY: box.top + y * box.height };
  canvas.dispatchEvent(new PointerEvent(type, place));
}

function readAt(x, y) {
  point("pointermove", x, y);
  return textsOf(".readout")[0];
}

async function dragRight(share) {
  point("pointerdown", 0.2, 0.5);
  point("pointermove", 0.2 + share, 0.5);
  point("pointerup", 0.2 + share, 0.5);
  await pause();
}

function nPixelsOfColour(cssColour) {
  const colour = cssColour.match(/\d+/g).map(Number);
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) count += colour.every((value, k) => data[i + k] === value);
  return count;
}

/** Whether the view shows this place in the red at the top of the scale, in any light. */
function isRedAt(x, y) {
  const [red, green] = canvas.getContext("2d").getImageData(x * canvas.width, y * canvas.height, 1, 1).data;
  return red > 5 * green;
}

async function answer(question) {
  const result = await question().catch((error) => ({ failure: String(error) }));
  const findings = { errors: textsOf("figure .error"), ...result };
  document.documentElement.replaceChildren(encodeURIComponent(JSON.stringify(findings)));
}
