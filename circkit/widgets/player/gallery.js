// Press the button that stands in for each of the gallery's explorers, as it comes into view.

function render() {
  // Asking now and then, not at each scroll, passes over those that only fly by.
  const looking = setInterval(() => {
    for (const button of document.querySelectorAll(".circkit-waiting:not([data-pressed])")) {
      const { top, bottom } = button.parentElement.getBoundingClientRect();
      if (bottom <= 0 || top > 1.3 * innerHeight) continue;
      button.dataset.pressed = "";
      button.click();
    }
  }, 150);
  return () => clearInterval(looking);
}

export default { render };
