// Draws the flow map on a canvas, which stays quick with tens of thousands of links.
(() => {
  const source = document.getElementById("map-data");
  if (!source) return;
  const { x, y, tail, head, nodeIds, linkIds, figures, bands } = JSON.parse(source.textContent);
  const canvas = document.querySelector("#map canvas");
  const tip = document.getElementById("tip");
  const pen = canvas.getContext("2d");
  const largest = (values) => values.reduce((a, b) => Math.max(a, b), 0);
  const WIDTHS = 12;
  const REACH = 8; // pixels within which the pointer picks a link

  // Links of one colour and width share a path. The congested ones are drawn last, on top.
  const busiest = largest(figures.flow) || 1;
  const widthClass = figures.flow.map((flow) => Math.round((WIDTHS - 1) * Math.sqrt(flow / busiest)));
  const groups = Array.from({ length: bands.length * WIDTHS }, () => []);
  figures.volume_over_capacity.forEach((ratio, link) => {
    groups[bands.findIndex(([end]) => ratio < end) * WIDTHS + widthClass[link]].push(link);
  });

  const view = { scale: 1, left: 0, top: 0, fitted: 1 };
  let widest = 1;
  let picked = -1;
  let dragging = null;
  let frame = 0;

  const widthOf = (level) => 0.4 + widest * (level / (WIDTHS - 1)) ** 1.5;

  // A link's ends on the screen, shifted to its right so that both directions of a road show.
  function ends(link) {
    const ax = x[tail[link]] * view.scale + view.left, ay = y[tail[link]] * view.scale + view.top;
    const bx = x[head[link]] * view.scale + view.left, by = y[head[link]] * view.scale + view.top;
    const shift = (widthOf(widthClass[link]) / 2 + 0.2) / (Math.hypot(bx - ax, by - ay) || 1);
    const dx = (ay - by) * shift, dy = (bx - ax) * shift;
    return [ax + dx, ay + dy, bx + dx, by + dy];
  }

  function stroke(links, colour, width) {
    const right = canvas.clientWidth, bottom = canvas.clientHeight;
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.beginPath();
    for (const link of links) {
      const [ax, ay, bx, by] = ends(link);
      if (Math.max(ax, bx) < 0 || Math.min(ax, bx) > right) continue;
      if (Math.max(ay, by) < 0 || Math.min(ay, by) > bottom) continue;
      pen.moveTo(ax, ay);
      pen.lineTo(bx, by);
    }
    pen.stroke();
  }

  function draw() {
    frame = 0;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    widest = Math.min(9, (300 / Math.sqrt(tail.length)) * Math.sqrt(view.scale / view.fitted));
    groups.forEach((links, at) => stroke(links, bands[Math.floor(at / WIDTHS)][1], widthOf(at % WIDTHS)));
    if (picked >= 0) stroke([picked], "#000", widthOf(widthClass[picked]) + 2);
    canvas.dataset.zoom = view.scale / view.fitted;
  }

  const redraw = () => (frame ||= requestAnimationFrame(draw));

  function fit() {
    const width = largest(x) || 1, height = largest(y) || 1;
    view.scale = view.fitted = 0.92 * Math.min(canvas.clientWidth / width, canvas.clientHeight / height);
    view.left = (canvas.clientWidth - width * view.scale) / 2;
    view.top = (canvas.clientHeight - height * view.scale) / 2;
    redraw();
  }

  function zoom(factor, atX = canvas.clientWidth / 2, atY = canvas.clientHeight / 2) {
    factor = Math.min(Math.max(factor, view.fitted / 2 / view.scale), (view.fitted * 2000) / view.scale);
    view.scale *= factor;
    view.left = atX + (view.left - atX) * factor;
    view.top = atY + (view.top - atY) * factor;
    pick(-1);
    redraw();
  }

  function nearest(atX, atY) {
    let best = -1, least = REACH;
    for (let link = 0; link < tail.length; link++) {
      const [ax, ay, bx, by] = ends(link);
      const along = ((atX - ax) * (bx - ax) + (atY - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
      const share = Math.min(Math.max(along, 0), 1);
      const distance = Math.hypot(ax + share * (bx - ax) - atX, ay + share * (by - ay) - atY);
      if (distance < least) [best, least] = [link, distance];
    }
    return best;
  }

  function pick(link, atX, atY) {
    if (link !== picked) redraw();
    picked = link;
    tip.hidden = link < 0;
    if (link < 0) return;
    const lines = Object.entries(figures).map(([name, values]) => `${name}: ${values[link].toLocaleString("en")}`);
    // textContent, so that an id is never read as markup.
    tip.textContent = [`Link ${linkIds[link]}, ${nodeIds[tail[link]]} → ${nodeIds[head[link]]}`, ...lines].join("\n");
    tip.style.left = `${Math.max(0, Math.min(atX + 14, canvas.clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${Math.max(0, Math.min(atY + 14, canvas.clientHeight - tip.offsetHeight))}px`;
  }

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
  });
  canvas.addEventListener("pointerdown", (event) => {
    dragging = { left: view.left - event.offsetX, top: view.top - event.offsetY };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    pick(dragging ? -1 : nearest(offsetX, offsetY), offsetX, offsetY);
    if (!dragging) return;
    view.left = dragging.left + offsetX;
    view.top = dragging.top + offsetY;
    redraw();
  });
  canvas.addEventListener("pointerup", ({ offsetX, offsetY }) => {
    dragging = null;
    pick(nearest(offsetX, offsetY), offsetX, offsetY);
  });
  canvas.addEventListener("mouseleave", () => pick(-1));
  document.getElementById("in").addEventListener("click", () => zoom(2));
  document.getElementById("out").addEventListener("click", () => zoom(0.5));
  document.getElementById("fit").addEventListener("click", fit);
  new ResizeObserver(fit).observe(canvas);
})();
