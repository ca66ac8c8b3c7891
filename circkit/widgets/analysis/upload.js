// A button that sends a file to the kernel in pieces, each when the last has arrived.
const PIECE = 2 ** 21; // a Jupyter server drops any message of over 10 MB, in silence

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = Object.assign(document.createElement("button"), {
    className: "jupyter-widgets jupyter-button widget-button mod-primary",
    textContent: "Upload a file",
    onclick: () => input.click(),
  });
  button.style.cssText = "width: 100%; margin: 0";
  let file;

  async function send(start) {
    const { name, size } = file;
    if (size > model.get("limit")) return model.send({ name, size });
    const piece = await file.slice(start, start + PIECE).arrayBuffer();
    button.disabled = true;
    button.textContent = `Uploading… ${Math.round((100 * start) / (size || 1))}%`;
    model.send({ name, size, start }, undefined, [piece]);
  }

  function finish() {
    file = undefined;
    input.value = ""; // so that the same file, corrected, can come again
    button.disabled = false;
    button.textContent = "Upload a file";
  }

  function step(start) {
    send(start).catch(() => {
      model.send({ name: file.name, unreadable: true });
    });
  }

  input.onchange = () => (file = input.files[0]) && step(0);
  model.on("msg:custom", ({ next }) => file && (next === null ? finish() : step(next)));
  el.append(button, input);
}

export default { render };
