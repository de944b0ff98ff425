// Turns the mouse, fingers and keys on a map into pans, turns, zooms and drags. Positions are in
// the canvas's CSS pixels.

/**
 * @typedef {{x: number, y: number}} Pixel
 * @typedef {object} Drag
 * @property {(at: Pixel) => void} move
 * @property {() => void} [end]
 * @property {() => void} [cancel] Escape was pressed, or a second finger has made it a pinch.
 *
 * @typedef {object} Controls
 * @property {(at: Pixel, isFinger: boolean) => Drag | null} press Null makes the drag a turn.
 * @property {(from: Pixel, to: Pixel, zoom: number) => void} carry Moves the map from under one
 *     pixel to under another.
 * @property {(from: Pixel, to: Pixel) => void} turn Orbits a 3D view, and pans a flat one.
 * @property {() => boolean} canTurn
 * @property {(at: Pixel | null) => void} hover
 */

const ARROWS = new Map([
  ['ArrowLeft', [1, 0]], ['ArrowRight', [-1, 0]], ['ArrowUp', [0, 1]], ['ArrowDown', [0, -1]],
]);
const TURN_KEYS = new Map([['a', [1, 0]], ['d', [-1, 0]], ['w', [0, 1]], ['s', [0, -1]]]);
const MIDDLE_BUTTON = 1;
const ZOOM_KEYS = new Map([['+', 1.5], ['=', 1.5], ['-', 1 / 1.5]]);
const PIXELS_A_LINE = 30;

/** @param {Pixel[]} fingers */
const grip = ([a, b = a]) =>
  ({x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) || 1});

/** @param {HTMLCanvasElement} canvas */
export const middle = (canvas) => ({x: canvas.clientWidth / 2, y: canvas.clientHeight / 2});

/** @param {HTMLCanvasElement} canvas @param {Controls} controls */
export function watchGestures(canvas, controls) {
  /** @type {Map<number, Pixel>} */
  const pointers = new Map();
  /** @type {Drag | null} */
  let drag = null;
  let isPan = false;
  /** @param {MouseEvent} event */
  const pixel = ({clientX, clientY}) => {
    const {left, top} = canvas.getBoundingClientRect();
    return {x: clientX - left, y: clientY - top};
  };

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixel(event));
    drag?.cancel?.();
    isPan = pointers.size > 1 || event.button > MIDDLE_BUTTON || event.shiftKey;
    const isTurn = event.button === MIDDLE_BUTTON || event.altKey;
    drag = isPan || isTurn ? null : controls.press(pixel(event), event.pointerType === 'touch');
  };
  canvas.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return controls.hover(pixel(event));
    const from = grip([...pointers.values()]);
    pointers.set(event.pointerId, pixel(event));
    const to = grip([...pointers.values()]);
    if (drag) drag.move(to);
    else if (isPan) controls.carry(from, to, to.span / from.span);
    else controls.turn(from, to);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    pointers.delete(event.pointerId);
    drag?.[event.type === 'pointerup' ? 'end' : 'cancel']?.();
    drag = null;
  };
  canvas.onpointerleave = canvas.onblur = () => controls.hover(null);
  // The middle button would also start the browser's own scrolling.
  canvas.onmousedown = (event) => {
    if (event.button === MIDDLE_BUTTON) event.preventDefault();
  };
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.addEventListener('wheel', (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? PIXELS_A_LINE : 1);
    // A pinch on a trackpad comes as small turns of the wheel with the Control key.
    controls.carry(pixel(event), pixel(event), 2 ** (-pixels / (event.ctrlKey ? 100 : 350)));
  }, {passive: false});

  // From the keyboard the pointer is the middle of the map, and the space bar is its button.
  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const at = middle(canvas);
    const [across, down] = ARROWS.get(event.key) ?? [0, 0];
    const zoom = ZOOM_KEYS.get(event.key) ?? 1;
    const turn = controls.canTurn() && TURN_KEYS.get(event.key.toLowerCase());
    const step = event.shiftKey ? 4 : 32;
    if (event.key === ' ') {
      if (!event.repeat) drag = controls.press(at, false);
    } else if (event.key === 'Escape' && drag) {
      drag.cancel?.();
      drag = null;
      pointers.clear();
      event.stopPropagation();
    } else if (turn) {
      controls.turn(at, {x: at.x + turn[0] * step, y: at.y + turn[1] * step});
    } else if (across || down || zoom !== 1) {
      controls.carry(at, {x: at.x + across * step, y: at.y + down * step}, zoom);
      drag?.move(at);
      controls.hover(at);
    } else {
      return;
    }
    event.preventDefault();
  };
  canvas.onkeyup = ({key}) => {
    if (key !== ' ') return;
    drag?.end?.();
    drag = null;
  };
}
