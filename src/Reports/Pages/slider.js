// Moves the explorer through a series of maps, whose images share a group of figures and have a time each.
function startSlider(holder) {
  const choice = holder.querySelector('select');
  const images = [...document.querySelectorAll('img[data-map]')];
  const label = Object.assign(document.createElement('label'), { className: 'time', textContent: 'Time' });
  const slider = label.appendChild(Object.assign(document.createElement('input'), { type: 'range', min: 0 }));
  const shown = label.appendChild(document.createElement('output'));
  holder.querySelector('.bar').after(label);

  const series = () => [...images[choice.value].closest('.figures').querySelectorAll('img[data-time]')];
  function follow() {
    const image = images[choice.value];
    label.style.display = image.dataset.time === undefined ? 'none' : '';
    slider.max = series().length - 1;
    slider.value = series().indexOf(image);
    shown.textContent = slider.ariaValueText = image.dataset.time ?? '';
  }

  slider.oninput = () => {
    choice.value = images.indexOf(series()[slider.value]);
    choice.dispatchEvent(new Event('change'));
  };
  choice.addEventListener('change', follow);
  follow();
}

if (document.querySelector('img[data-time]') && document.querySelector('.explorer select')) startSlider(document.querySelector('.explorer'));
