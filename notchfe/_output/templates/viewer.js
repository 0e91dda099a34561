// Draws the part that viewer.py packed, and turns it. A depth buffer in software needs no WebGL.
(() => {
  const canvas = document.getElementById("viewer");
  const scene = JSON.parse(canvas.dataset.scene);
  const bytes = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
  const points = new Int16Array(bytes(scene.points).buffer);
  const triangles = new Uint32Array(bytes(scene.triangles).buffer);
  const values = bytes(scene.values), colours = bytes(scene.colours);
  const { width, height } = canvas, pen = canvas.getContext("2d");
  const image = pen.createImageData(width, height), depth = new Float32Array(width * height);
  const seen = new Float32Array(points.length);
  let across = 0;
  for (let n = 0; n < points.length; n += 3) {
    across = Math.max(across, Math.hypot(points[n + 1], points[n + 2]));
  }
  const fit = Math.min(width / 76000, height / (3 * across));
  const start = { roll: 0, yaw: 0.25, zoom: 1, x: 0, y: 0 };
  let view = { ...start }, waiting = false;

  function projection() {
    const cr = Math.cos(view.roll), sr = Math.sin(view.roll);
    const cy = Math.cos(view.yaw), sy = Math.sin(view.yaw), scale = fit * view.zoom;
    return (x, y, z) => {
      const up = cr * y - sr * z, near = sr * y + cr * z;
      return [width / 2 + view.x + scale * (cy * x + sy * near), height / 2 + view.y - scale * up,
        scale * (cy * near - sy * x)];
    };
  }

  function fill(a, b, c) {
    const ax = seen[3 * a], ay = seen[3 * a + 1], az = seen[3 * a + 2];
    const ux = seen[3 * b] - ax, uy = seen[3 * b + 1] - ay, uz = seen[3 * b + 2] - az;
    const vx = seen[3 * c] - ax, vy = seen[3 * c + 1] - ay, vz = seen[3 * c + 2] - az;
    const area = ux * vy - uy * vx;
    if (!area) return;
    const light = 0.55 + 0.45 * Math.abs(area) / Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, area);
    const left = Math.max(Math.ceil(ax + Math.min(0, ux, vx)), 0);
    const right = Math.min(ax + Math.max(0, ux, vx), width - 1);
    const bottom = Math.min(ay + Math.max(0, uy, vy), height - 1);
    for (let y = Math.max(Math.ceil(ay + Math.min(0, uy, vy)), 0); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const s = ((x - ax) * vy - (y - ay) * vx) / area, t = ((y - ay) * ux - (x - ax) * uy) / area;
        const z = az + s * uz + t * vz, pixel = y * width + x;
        if (s < -1e-5 || t < -1e-5 || s + t > 1 + 1e-5 || z <= depth[pixel]) continue;
        depth[pixel] = z;
        const value = Math.round(values[a] * (1 - s - t) + values[b] * s + values[c] * t);
        for (let k = 0; k < 3; k++) image.data[4 * pixel + k] = light * colours[3 * value + k];
      }
    }
  }

  function mark([x, y, z], number) {
    const hidden = depth[Math.round(y) * width + Math.round(x)] > z + 0.15 * across * fit * view.zoom;
    pen.globalAlpha = hidden ? 0.35 : 1;
    pen.beginPath();
    pen.arc(x, y, 12, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: "crimson", lineWidth: 3 }).stroke();
    Object.assign(pen, { strokeStyle: "white", lineWidth: 5 }).strokeText(number, x + 14, y - 12);
    pen.fillText(number, x + 14, y - 12);
  }

  function draw() {
    const project = projection();
    waiting = false;
    for (let n = 0; n < points.length; n += 3) seen.set(project(points[n], points[n + 1], points[n + 2]), n);
    depth.fill(-Infinity);
    image.data.fill(255);
    for (let n = 0; n < triangles.length; n += 3) fill(triangles[n], triangles[n + 1], triangles[n + 2]);
    pen.putImageData(image, 0, 0);
    Object.assign(pen, { font: "bold 22px sans-serif", fillStyle: "crimson" });
    scene.spots.forEach((spot, n) => mark(project(...spot), n + 1));
    pen.globalAlpha = 1;
  }

  function change(to) {
    Object.assign(view, to);
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  const zoomed = (by) => ({ zoom: view.zoom * by, x: view.x * by, y: view.y * by });
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = ({ buttons, shiftKey, movementX, movementY }) => {
    const pixel = width / canvas.clientWidth;
    if (buttons && shiftKey) change({ x: view.x + pixel * movementX, y: view.y + pixel * movementY });
    else if (buttons) change({ yaw: view.yaw + movementX / 200, roll: view.roll + movementY / 100 });
  };
  canvas.onwheel = (event) => {
    if (document.activeElement !== canvas) return;  // until it is clicked, the page scrolls
    event.preventDefault();
    change(zoomed(event.deltaY < 0 ? 1.2 : 1 / 1.2));
  };
  canvas.ondblclick = () => change(start);
  canvas.onkeydown = (event) => {
    const to = {
      ArrowLeft: { yaw: view.yaw - 0.2 }, ArrowRight: { yaw: view.yaw + 0.2 },
      ArrowUp: { roll: view.roll - 0.2 }, ArrowDown: { roll: view.roll + 0.2 },
      "+": zoomed(1.2), "-": zoomed(1 / 1.2),
    }[event.key];
    if (!to) return;
    event.preventDefault();
    change(to);
  };
  canvas.parentElement.hidden = false;
  draw();
})();
