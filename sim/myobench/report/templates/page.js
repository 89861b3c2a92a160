"use strict";

for (const section of document.querySelectorAll(".tabbed")) {
  const buttons = [...section.querySelectorAll("nav button")];
  const tabs = section.querySelectorAll(".tab");
  for (const chosen of buttons) {
    chosen.onclick = () => buttons.forEach((button, index) => {
      button.setAttribute("aria-pressed", button === chosen);
      tabs[index].hidden = button !== chosen;
    });
  }
}

// One clock moves the picture, the cursor over the lanes and the event log.
function animate(closeUp) {
  const find = (selector) => closeUp.querySelector(selector);
  const { times, pictures } = JSON.parse(find("script").textContent);
  const [slider, button, log] = [find("input"), find(".play"), find(".events")];
  const [start, end] = [Number(slider.min), Number(slider.max)];
  const events = [...log.querySelectorAll("[data-at]")];
  let [now, playing, shown, latest, lastTick] = [start, false, 0, undefined, 0];

  function show(time) {
    slider.value = now = Math.min(Math.max(time, start), end);
    const frame = Math.max(times.findLastIndex((at) => at <= now), 0);
    if (frame !== shown) find("img").src = pictures[(shown = frame)];
    find(".cursor").style.left = `${(100 * (now - start)) / (end - start)}%`;
    find("output").value = `${now.toFixed(1)} s`;
    const last = events.findLastIndex((event) => event.dataset.at <= now);
    if (last === latest) return;
    latest = last;
    events.forEach((event, index) => {
      event.classList.toggle("latest", index === last);
      event.classList.toggle("ahead", index > last);
    });
    log.scrollTop = last < 0 ? 0 : events[last].offsetTop - 0.6 * log.clientHeight;
  }

  function tick(stamp) {
    const elapsed = Math.min((stamp - lastTick) / 1000, 0.1);
    lastTick = stamp;
    if (playing) show(now >= end ? start : now + elapsed * find("select").value);
    requestAnimationFrame(tick);
  }

  function play(on) {
    playing = on;
    button.textContent = on ? "Pause" : "Play";
  }

  function seek(time) {
    play(false);
    show(time);
  }

  button.onclick = () => play(!playing);
  slider.oninput = () => seek(Number(slider.value));
  for (const event of events) event.onclick = () => seek(Number(event.dataset.at));
  find(".lanes").onclick = (click) => {
    const { left, width } = find(".lanes > .overlay").getBoundingClientRect();
    seek(start + ((click.clientX - left) / width) * (end - start));
  };
  for (const link of document.querySelectorAll(`a[href="#${closeUp.id}"]`)) {
    link.onclick = () => {
      show(link.dataset.seek - 4);
      play(true);
    };
  }
  show(start);
  play(!matchMedia("(prefers-reduced-motion)").matches);
  requestAnimationFrame(tick);
}

document.querySelectorAll(".animated").forEach(animate);
