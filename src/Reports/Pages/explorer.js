// One map that zooms and pans. Its layers are the report's own figures, and its coordinates are theirs, with y turned upwards.
function startExplorer(holder) {
  const add = (parent, name, properties = {}) => parent.appendChild(Object.assign(document.createElement(name), properties));
  const images = [...document.querySelectorAll('img[data-map]')];
  const bar = add(holder, 'div', { className: 'bar' });
  const choice = add(add(bar, 'label', { textContent: 'Layer ' }), 'select');
  const links = add(bar, 'span', { className: 'links' });
  const groups = new Map();
  images.forEach((image, number) => {
    const heading = image.closest('.section')?.querySelector('h2').textContent ?? 'Maps';
    if (!groups.has(heading)) groups.set(heading, add(choice, 'optgroup', { label: heading }));
    add(groups.get(heading), 'option', { value: number, textContent: image.alt });
  });
  const pane = add(holder, 'div', { className: 'pane', role: 'application', ariaLabel: 'Map. Arrow keys move it, and + and − zoom.' });
  const foot = add(holder, 'div', { className: 'foot' });
  const key = add(foot, 'div', { className: 'key' });
  const readout = add(foot, 'div', { className: 'readout', role: 'status' });
  readout.textContent = 'Point or tap for the values at a place. Drag to move, and zoom with + and −. The arrow keys read the centre.';
  holder.hidden = false;

  let current, frame, bounds, overlay, ruler;
  const crs = { ...L.CRS.Simple, distance: (a, b) => Math.hypot(a.lat - b.lat, a.lng - b.lng) * frame.metres / frame.scale };
  const map = L.map(pane, {
    crs, zoomSnap: 0, minZoom: -2, maxZoom: 5, attributionControl: false, scrollWheelZoom: false, keyboardPanDelta: 30, trackResize: false,
  });

  // The wheel scrolls the page until the map has been chosen.
  map.on('focus', () => map.scrollWheelZoom.enable());
  map.on('blur', () => map.scrollWheelZoom.disable());

  function svgOf(part, viewBox) {
    const svg = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
    svg.setAttribute('viewBox', viewBox.join(' '));
    svg.setAttribute('font-family', part.ownerSVGElement.getAttribute('font-family'));
    svg.append(...part.children);
    return svg;
  }

  // A legend's words keep their size on a narrow screen: its entries wrap, and only the ramp of colours shrinks.
  function keyOf(part) {
    const kind = part.getAttribute('class');
    if (kind === 'caption') return Object.assign(document.createElement('div'), { className: kind, textContent: part.textContent });
    const box = part.dataset.box.split(' ');
    const svg = svgOf(part, box);
    svg.setAttribute('class', kind);
    if (kind === 'entry') svg.style.width = `${1.2 * box[2]}px`;
    return svg;
  }

  const fit = () => map.invalidateSize({ pan: false }).fitBounds(bounds, { animate: false });

  function show() {
    const image = images[choice.value];
    const bytes = Uint8Array.from(atob(image.src.split(',')[1]), letter => letter.charCodeAt(0));
    const figure = new DOMParser().parseFromString(new TextDecoder().decode(bytes), 'image/svg+xml').documentElement;
    const before = frame;
    current = atlas.maps[image.dataset.map];
    frame = atlas.frames[current.frame];
    const [left, top, width, height] = frame.box;
    bounds = L.latLngBounds([-top - height, left], [-top, left + width]);
    key.replaceChildren(...[...figure.querySelectorAll('.legend [data-box]')].map(keyOf));
    links.replaceChildren(...[...image.nextElementSibling.children].map(link => link.cloneNode(true)));
    overlay?.remove();
    overlay = L.svgOverlay(svgOf(figure.querySelector('.map'), frame.box), bounds);
    if (`${[before?.box, before?.origin]}` !== `${[frame.box, frame.origin]}`) {
      pane.style.aspectRatio = width / height;
      map.setMaxBounds(null);
      fit().setMaxBounds(bounds.pad(0.5));
    }
    overlay.addTo(map);
    ruler?.remove();
    ruler = frame.metres > 0 && !frame.world ? L.control.scale({ imperial: false }).addTo(map) : null;
  }

  const read = async place => { readout.textContent = (await describe(current, place.lng, -place.lat, 9 / 2 ** map.getZoom())).join('\n'); };
  map.on('zoomend', () => pane.style.setProperty('--zoom', 2 ** map.getZoom()));
  map.on('mousemove', event => showTip(event.originalEvent, current, event.latlng.lng, -event.latlng.lat, 7 / 2 ** map.getZoom()));
  map.on('mouseout movestart', hideTip);
  map.on('click', event => read(event.latlng));
  map.on('moveend', () => pane.matches(':focus-visible') && read(map.getCenter()));
  choice.value = images.findIndex(image => atlas.maps[image.dataset.map].readings.length > 0);
  choice.onchange = show;
  show();

  // A pane that is folded away or printed has no size, and keeps its view.
  new ResizeObserver(() => pane.clientWidth > 0 && !map.getSize().equals([pane.clientWidth, pane.clientHeight]) && fit()).observe(pane);
}
