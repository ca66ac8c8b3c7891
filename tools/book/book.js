
// The player in the book, fed from the files that frames.py writes.
// build_book.py joins this file to the end of picture.js.

const KEY_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

function nearest(places, wanted) {
  return places.reduce((a, b) => (Math.abs(b - wanted) < Math.abs(a - wanted) ? b : a));
}

/** A control as native inputs. It stands at the recorded `place` nearest to `wanted`. */
class Control {
  constructor(described, onChange) {
    Object.assign(this, described, { wanted: described.start });
    const { kind, label, readings } = described;
    const name = (this.name = element("span", {}, label));
    const reading = (this.reading = element("span", { ariaHidden: "true" }));
    const input = (this.input = {
      slider: () => element("input", { type: "range", min: 0, max: readings.length - 1 }),
      box: () => element("input", { type: "checkbox" }),
      menu: () => element("select", {}, ...readings.map((text) => new Option(text))),
      button: () => element("button", {}, name),
    }[kind]());
    const parts = { slider: [name, input, reading], box: [input, name], menu: [name, input] };
    this.node = kind === "button" ? input : element("label", {}, ...parts[kind]);
    this.node.className = kind;

    const move = (wanted) => {
      this.wanted = nearest(this.places, wanted);
      onChange();
    };
    const along = (step) => this.places[this.places.indexOf(this.place) + step];
    input.addEventListener(kind === "button" ? "click" : "input", () => {
      const chosen = { slider: input.valueAsNumber, menu: input.selectedIndex }[kind];
      move(chosen ?? along(1) ?? this.places[0]);
    });
    input.addEventListener("keydown", (event) => {
      if (kind !== "slider" || !KEY_STEPS[event.key]) return;
      event.preventDefault(); // one of its own steps might not reach a recorded place
      move(along(KEY_STEPS[event.key]) ?? this.place);
    });
  }

  allow(places) {
    const [{ input, kind }, place] = [this, nearest(places, this.wanted)];
    Object.assign(this, { places, place });
    input.disabled = places.length < 2;
    if (kind === "box") input.checked = place === 1;
    if (kind === "menu") {
      [...input.options].forEach((option, i) => (option.disabled = !places.includes(i)));
      input.selectedIndex = place;
    }
    if (kind === "slider") {
      input.value = place;
      this.reading.textContent = input.ariaValueText = this.readings[place];
    }
  }
}

function play(stage, isFirst) {
  const { folder, controls: described } = JSON.parse(stage.dataset.setup);
  const controls = described.map((control) => new Control(control, onChange));
  const [main, ...others] = controls;
  const panel = element("div", { className: "controls" }, ...controls.map((c) => c.node));
  const top = element("div", {}, panel);
  const picture = new Picture(top);
  stage.prepend(top);

  function settle() {
    for (const control of controls) {
      const isAlone = others.every((one) => one === control || one.wanted === one.start);
      control.allow(isAlone ? control.fine : control.coarse);
    }
  }
  settle();

  const files = new Map();
  const download = (name) => {
    const fetched = async () => {
      const response = await fetch(`${folder}/${name}`);
      if (!response.ok) throw new Error(`${response.status} for ${name}`);
      return response.arrayBuffer();
    };
    if (!files.has(name)) files.set(name, fetched());
    files.get(name).catch(() => files.delete(name)); // so that the next move tries again
    return files.get(name);
  };
  const lineAt = (places) => `line${places.map((place) => `-${place}`).join("")}.bin`;
  const here = () => others.map((control) => control.place);

  // Only the files on show are kept unpacked: unpacked, they are many times the size.
  const open = {};
  const opened = (role, name) => {
    if (open[role]?.name !== name) open[role] = { name, content: download(name).then(unpack) };
    open[role].content.catch(() => delete open[role]);
    return open[role].content;
  };

  let [asked, shown] = [0, 0];
  async function show() {
    const [turn, stop] = [++asked, main.place];
    try {
      const line = await opened("line", lineAt(here()));
      const closest = nearest(line.map((frame) => frame.stop), stop);
      const frame = line.find((frame) => frame.stop === closest);
      const background = await opened("background", frame.background);
      if (turn < shown) return;
      shown = turn;
      controls.forEach((control, i) => (control.name.textContent = frame.labels[i]));
      picture.show(background, frame, turn === asked);
    } catch (error) {
      picture.write([["error", `Could not load this picture (${error.message}).`]]);
    }
  }

  /** Fetch the lines that a move of one control can reach. */
  function lookAhead() {
    const rounded = others.map((control) => nearest(control.coarse, control.wanted));
    others.forEach((control, i) => {
      for (const place of control.places) download(lineAt(rounded.with(i, place)));
    });
  }

  let rest;
  function onChange() {
    settle();
    show();
    clearTimeout(rest);
    rest = setTimeout(lookAhead, 300);
  }

  // Frames come as the explorer nears the window, and while its question is being read.
  const near = new IntersectionObserver(
    (entries) => {
      if (!entries.at(-1).isIntersecting) return;
      near.disconnect();
      show().then(() => (rest = setTimeout(lookAhead, 1000)));
    },
    { rootMargin: "600px" },
  );
  near.observe(stage.parentElement);
  if (isFirst) show();
}

function ask(question, stage) {
  const buttons = [...question.querySelectorAll("button")];
  const skip = buttons.at(-1);
  for (const pressed of buttons) {
    pressed.addEventListener("click", () => {
      for (const button of buttons.slice(0, -1)) {
        button.classList.toggle(button.dataset.mark, button === pressed);
      }
      question.querySelector(".circkit-reply").innerHTML = pressed.dataset.reply ?? "";
      [stage.hidden, skip.hidden] = [false, true];
      if (pressed === skip) stage.querySelector("input").focus({ preventScroll: true });
    });
  }
}

function start() {
  document.querySelectorAll(".circkit-explorer").forEach((explorer, index) => {
    const stage = explorer.querySelector("[data-setup]");
    const question = explorer.querySelector(".circkit-question");
    if (question) ask(question, stage);
    play(stage, index === 0);
  });
}

// This script does not wait its turn behind MathJax, so the page may still be arriving.
if (document.readyState !== "loading") start();
else document.addEventListener("readystatechange", start, { once: true });
