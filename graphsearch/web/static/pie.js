// Turns the topic pie by drag, touch, keys and buttons, so that any label can be brought level.
// It listens on the document, so a pie that arrives with new results needs no setting up.

const STEP = 15; // degrees
const SLACK = 6; // pixels that a click may slip before it is a drag
const KEYS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

let drag = null;
let wasDragged = false;

const pieAt = (event) => event.target.closest?.(".pie-wheel svg");
const turnOf = (pie) => Number(pie.dataset.turned ?? 0);

function turn(pie, degrees) {
  pie.dataset.turned = degrees;
  pie.querySelector(".pie-rings").setAttribute("transform", `rotate(${degrees})`);
  for (const label of pie.querySelectorAll("text")) {
    const isOnTheLeft = Math.cos(((Number(label.dataset.angle) + degrees) * Math.PI) / 180) < 0;
    label.setAttribute("transform", `rotate(${isOnTheLeft ? 180 : 0})`);
  }
}

function bearing(pie, event) {
  const { x, y, width, height } = pie.getBoundingClientRect();
  const angle = Math.atan2(event.clientY - y - height / 2, event.clientX - x - width / 2);
  return (angle * 180) / Math.PI;
}

document.addEventListener("pointerdown", (event) => {
  const pie = pieAt(event);
  wasDragged = false;
  if (pie && event.isPrimary && event.button === 0) {
    drag = { pie, x: event.clientX, y: event.clientY, grip: bearing(pie, event) - turnOf(pie) };
  }
});

document.addEventListener("pointermove", (event) => {
  if (!drag || !event.isPrimary) return;
  wasDragged ||= Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > SLACK;
  if (wasDragged) {
    drag.pie.classList.add("turning");
    turn(drag.pie, bearing(drag.pie, event) - drag.grip);
  }
});

for (const ending of ["pointerup", "pointercancel"]) {
  document.addEventListener(ending, () => {
    drag?.pie.classList.remove("turning");
    drag = null;
  });
}

// Otherwise the browser would drag the segment's link away.
document.addEventListener("dragstart", (event) => drag && event.preventDefault());

document.addEventListener(
  "click",
  (event) => {
    const button = event.target.closest?.(".pie-wheel [data-turn]");
    if (button) {
      const pie = button.parentElement.querySelector("svg");
      turn(pie, turnOf(pie) + 2 * STEP * Number(button.dataset.turn));
    } else if (wasDragged && pieAt(event)) {
      event.preventDefault();
      event.stopPropagation();
    }
    wasDragged = false;
  },
  { capture: true }, // before anything that follows links
);

document.addEventListener("keydown", (event) => {
  const pie = pieAt(event);
  wasDragged = false;
  if (!pie || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key in KEYS || event.key === "Home") {
    turn(pie, event.key === "Home" ? 0 : turnOf(pie) + STEP * KEYS[event.key]);
    event.preventDefault();
  }
});

// A segment that is reached by the Tab key is turned so that its label is level.
document.addEventListener("focusin", (event) => {
  const pie = pieAt(event);
  if (pie && !drag && event.target.matches("a:focus-visible")) {
    turn(pie, -Number(event.target.querySelector("text").dataset.angle));
  }
});
