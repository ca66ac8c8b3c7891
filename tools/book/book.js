
// The player in the book, fed from the files that frames.py writes.
// build_book.py joins this file to the end of picture.js.

/** One control as native inputs. `set` gives it readings to choose from, and a place. */
function makeControl({ kind, label }, onChange) {
  const name = element("span", {}, label);
  const reading = element("span", { ariaHidden: "true" });
  const input = {
    slider: () => element("input", { type: "range", min: 0 }),
    box: () => element("input", { type: "checkbox" }),
    menu: () => element("select"),
    button: () => element("button", {}, name),
  }[kind]();
  const parts = { slider: [name, input, reading], box: [input, name], menu: [name, input] };
  const node = kind === "button" ? input : element("label", {}, ...parts[kind]);
  node.className = kind;

  const control = { node, name };
  control.set = (readings, place) => {
    Object.assign(control, { readings, place });
    input.disabled = readings.length < 2;
    if (kind === "box") input.checked = readings[place] === "yes";
    if (kind === "menu" && !input.length) input.append(...readings.map((r) => new Option(r)));
    if (kind === "menu") input.selectedIndex = place;
    if (kind !== "slider") return;
    [input.max, input.value] = [readings.length - 1, place];
    reading.textContent = input.ariaValueText = readings[place];
  };
  input.addEventListener(kind === "button" ? "click" : "input", () => {
    const next = (control.place + 1) % control.readings.length;
    const place = { slider: input.valueAsNumber, menu: input.selectedIndex }[kind] ?? next;
    control.set(control.readings, place);
    onChange(control);
  });
  return control;
}

function play(stage, isFirst) {
  const { folder, controls: described } = JSON.parse(stage.dataset.setup);
  const controls = described.map((control) => makeControl(control, onChange));
  const [main, ...others] = controls;
  controls.forEach((control, i) => control.set(described[i].readings, described[i].start));
  const top = element("div", {}, element("div", { className: "controls" }));
  top.firstChild.append(...controls.map((control) => control.node));
  const picture = new Picture(top);
  stage.prepend(top);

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

  let line, stop; // `stop` is where the hand left the main slider, on whichever line
  let [asked, shown] = [0, 0];
  async function show() {
    const turn = ++asked;
    try {
      const frames = await opened("line", lineAt(here()));
      stop ??= frames[main.place].stop;
      const gaps = frames.map((frame) => Math.abs(frame.stop - stop));
      const place = gaps.indexOf(Math.min(...gaps));
      const background = await opened("background", frames[place].background);
      if (turn < shown) return;
      [line, shown] = [frames, turn];
      main.set(line.map((frame) => frame.reading), place);
      controls.forEach((control, i) => (control.name.textContent = line[place].labels[i]));
      picture.show(background, line[place], turn === asked);
    } catch (error) {
      picture.caption.textContent = `Could not load this picture (${error.message}).`;
    }
  }

  /** Fetch every line that one move of one control can reach. */
  function lookAhead() {
    others.forEach((control, i) => {
      const lines = control.readings.map((_, place) => here().with(i, place));
      for (const places of lines) download(lineAt(places));
    });
  }

  let rest;
  function onChange(control) {
    if (control === main && line) stop = line[main.place].stop;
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
