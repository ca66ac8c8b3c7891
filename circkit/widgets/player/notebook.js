// The player in Jupyter. Python joins this file to the end of picture.js.

const BATCH = 40; // more frames than the kernel will have time for
const MOST_FRAMES = 1500;
const PATIENCE = 20_000; // ms, after which a request is taken to be lost
const TOO_SLOW = 2; // seconds for one frame, beyond which recording ahead would be a stall

/** Where a value lies among a slider's stops: 3.5 is half way from the 4th to the 5th. */
function placeOf(value, stops) {
  const above = stops.findIndex((stop) => stop >= value);
  if (above <= 0) return above === 0 ? 0 : stops.length - 1;
  const share = (stops[above] - value) / (stops[above] - stops[above - 1]);
  return Math.round(100 * (above - share)) / 100;
}

/** The frames of one scene, by where the sliders stand. */
class Reel {
  constructor(scene, background, sliders) {
    Object.assign(this, { scene, background, sliders, frames: new Map() });
  }

  places(at) {
    return at.map((value, i) => placeOf(value, this.sliders[i].stops));
  }

  add(frame, here) {
    frame.places = this.places(frame.at);
    this.frames.set(String(frame.places), frame);
    if (this.frames.size <= MOST_FRAMES) return;
    for (const [key, old] of this.frames) {
      if (old !== frame && this.distance(old, here) > 0) this.frames.delete(key);
    }
  }

  distance(frame, at, places = this.places(at)) {
    const share = (place, i) => Math.abs(place - places[i]) / this.sliders[i].stops.length;
    return frame.places.reduce((sum, place, i) => sum + share(place, i), 0);
  }

  nearest(at) {
    const places = this.places(at);
    let [best, least] = [null, Infinity];
    for (const frame of this.frames.values()) {
      const distance = this.distance(frame, at, places);
      if (frame.drawing && distance < least) [best, least] = [frame, distance];
    }
    return [best, least === 0];
  }

  /** What is lacking along slider `i`: the next stops first, then from coarse to fine. */
  lacking(at, i) {
    const { stops, ahead } = this.sliders[i];
    if (!ahead) return [];
    const here = placeOf(at[i], stops);
    const stride = (k) => [8, 4, 2, 1].findIndex((step) => k % step === 0);
    const rank = (k) => (Math.abs(k - here) <= 1 ? -1 : stride(k)) * 1000 + Math.abs(k - here);
    return [...stops.keys()]
      .sort((j, k) => rank(j) - rank(k))
      .map((k) => at.map((value, j) => (j === i ? stops[k] : value)))
      .filter((wanted) => !this.frames.has(String(this.places(wanted))));
  }
}

/** ipywidgets gives its sliders no name, and reads out their place and not their value. */
function nameSliders(root) {
  for (const slider of root.querySelectorAll(".widget-slider")) {
    const [label, readout] = [".widget-label", ".widget-readout"].map((part) =>
      slider.querySelector(part),
    );
    const handle = slider.querySelector(".noUi-handle, .ui-slider-handle");
    if (!label || !readout || !handle) continue;
    const [name, value] = [label.textContent, readout.textContent];
    if (handle.ariaLabel === name && handle.ariaValueText === value) continue;
    Object.assign(handle, { role: "slider", ariaLabel: name, ariaValueText: value });
    Object.assign(readout, { role: "textbox", ariaLabel: `${name}, typed` });
  }
}

function render({ model, el }) {
  const picture = new Picture(el);
  let reel, packedBackground, background;
  let models = []; // the sliders', which know of a move before the kernel does
  let [inView, waitUntil, lastMoved, movedAt, timer] = [false, 0, 0, 0, null];
  let turn = Promise.resolve(); // unpacking takes a moment, and messages must keep order
  const inTurn = (work) => (turn = turn.then(work).catch(console.error));
  const here = () => reel.sliders.map(({ trait }, i) => models[i].get(trait));

  function askLater(delay) {
    clearTimeout(timer);
    timer = setTimeout(ask, delay);
  }

  function ask() {
    const isWaiting = performance.now() < waitUntil;
    if (!reel?.sliders.length || reel.isTooSlow || !inView || isWaiting) return;
    // While one slider moves, frames along the others would be out of date on arrival.
    const isMoving = performance.now() - movedAt < 600;
    const order = isMoving ? [lastMoved] : [lastMoved, ...reel.sliders.keys()];
    const lines = order.map((i) => reel.lacking(here(), i));
    const wanted = lines.find((line) => line.length)?.slice(0, BATCH);
    if (wanted) {
      waitUntil = performance.now() + PATIENCE;
      model.send({ scene: reel.scene, wanted });
    } else if (isMoving) askLater(600);
    // For tests and the benchmark to wait on.
    picture.canvas.dataset.recorded = reel.lacking(here(), 0).length ? "" : "main";
  }

  function show() {
    const [frame, exact] = reel.nearest(here());
    if (frame) picture.show(reel.background, frame, exact);
  }

  function onMove(moved) {
    [lastMoved, movedAt] = [models.indexOf(moved), performance.now()];
    show();
    askLater(0);
  }

  async function startScene(scene, sliders) {
    // Without the sliders' models nothing is played ahead, but each frame is still shown.
    const find = (slider) => model.widget_manager.get_model(slider.model);
    const found = await Promise.all(sliders.map(async (one) => find(one))).catch(() => []);
    for (const old of models) old.off(null, onMove);
    [models, lastMoved] = [found, 0];
    picture.canvas.dataset.recorded = "";
    models.forEach((slider, i) => slider.on(`change:${sliders[i].trait}`, onMove));
    reel = new Reel(scene, background, found.length ? sliders : []);
  }

  function onFrame() {
    const [packed, frame, sliders] = ["background", "frame", "sliders"].map((name) =>
      model.get(name),
    );
    if (!packed?.byteLength) return;
    inTurn(async () => {
      if (packed !== packedBackground) background = await unpack((packedBackground = packed));
      const current = await unpack(frame);
      if (current.scene !== reel?.scene) await startScene(current.scene, sliders);
      current.at.length = reel.sliders.length;
      reel.add(current, here());
      show();
      ask();
    });
  }

  function onBatch({ seconds }, buffers) {
    waitUntil = 0;
    inTurn(async () => {
      const frames = await Promise.all(buffers.map(unpack));
      for (const frame of frames) if (frame.scene === reel.scene) reel.add(frame, here());
      reel.isTooSlow ||= seconds > TOO_SLOW && frames.length > 0;
      show();
      askLater(frames.length ? 0 : 500); // none come while a cell is running
    });
  }

  model.on("change:frame", onFrame);
  model.on("msg:custom", onBatch);
  onFrame();

  // Watch the whole explorer, so that frames come while its question is being read.
  const sight = new IntersectionObserver((entries) => {
    inView = entries.at(-1).isIntersecting;
    ask();
  });
  const edits = new MutationObserver(() => nameSliders(el.closest(".circkit-explorer") ?? el));
  const attached = setInterval(() => {
    if (!el.isConnected) return;
    clearInterval(attached);
    const root = el.closest(".circkit-explorer") ?? el;
    sight.observe(root);
    edits.observe(root, { childList: true, subtree: true });
    nameSliders(root);
  }, 50);

  return () => {
    inView = false;
    clearInterval(attached);
    for (const observer of [sight, edits, picture.resizes]) observer.disconnect();
    for (const slider of models) slider.off(null, onMove);
  };
}

export default { render };
