/** Calls `draw` on every refresh. A recorder with no mock clock adds #manual to the URL and calls `drawAt` itself. */
window.animateWith = (draw) => {
  window.drawAt = draw;
  const loop = (ms) => {
    draw(ms);
    requestAnimationFrame(loop);
  };
  if (location.hash !== '#manual') requestAnimationFrame(loop);
};

const article = document.querySelector('article');
for (let part = 1; article && part <= 24; part++) {
  article.insertAdjacentHTML(
    'beforeend',
    `<h3>Chapter ${part}</h3><p>On day ${part} the harbour woke to fog, and every boat waited by the quay until the keeper rang the bell to say that the way was clear.</p>`,
  );
}
