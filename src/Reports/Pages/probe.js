// Shows the probabilities at the place under the pointer. Names reach the page only as text.
const tip = document.querySelector('.probe');
for (const data of document.querySelectorAll('[data-percents]')) {
  const [left, top, width, height, columns, rows] = data.dataset.frame.split(' ').map(Number);
  const packed = Uint8Array.from(atob(data.dataset.percents), letter => letter.charCodeAt(0));
  const names = [...data.children].map(name => name.textContent);
  let percents;
  new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate')))
    .arrayBuffer().then(buffer => { percents = new Uint8Array(buffer); });
  const show = event => {
    const box = event.target.getBoundingClientRect();
    const column = Math.floor(((event.clientX - box.left) / box.width - left) / width * columns);
    const row = Math.floor(((event.clientY - box.top) / box.width - top) / height * rows);
    const inside = percents && column >= 0 && column < columns && row >= 0 && row < rows;
    const lines = names
      .map((name, layer) => [name, inside ? percents[(layer * rows + row) * columns + column] : 0])
      .filter(([, percent]) => percent > 0 && percent <= 100);
    tip.textContent = lines.map(([name, percent]) => `${percent}%\t${name}`).join('\n');
    tip.hidden = lines.length === 0;
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, document.documentElement.clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight)}px`;
  };
  for (const map of document.querySelectorAll(`[data-probe="${data.id}"] img`)) {
    map.onpointermove = map.onpointerdown = show;
    map.onmouseleave = () => { tip.hidden = true; };
  }
}
addEventListener('scroll', () => { tip.hidden = true; });
