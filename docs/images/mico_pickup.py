"""Redraws mico-pickup.gif, which shows the first trial of `mico-pickup` at twice its speed."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import myobench
from myobench.robots import render_frames

STEP_S, FRAME_MS = 0.16, 80
INK = (55, 62, 75)

trace = myobench.run("mico-pickup", {"task.trials": 1}).trace
start_s, end_s = trace.focus_s
times_s = np.arange(start_s, end_s, STEP_S)
font = ImageFont.load_default(15)


def latest(kind, time_s, otherwise):
    texts = [event.text for event in trace.events if event.kind == kind and event.time_s <= time_s]
    return texts[-1] if texts else otherwise


frames = []
for time_s, picture in zip(
    times_s, render_frames(trace.motion, times_s, (520, 390), 2), strict=True
):
    frames.append(picture.copy())
    gesture, mode = latest("intent", time_s, "rest"), latest("mode", time_s, "arm")
    caption = f"{time_s - start_s:.1f} s\ngesture: {gesture}\nmode: {mode}"
    ImageDraw.Draw(frames[-1]).text((350, 14), caption, INK, font, spacing=6)
palette = frames[-1].quantize(96, Image.Quantize.MAXCOVERAGE, kmeans=3)
first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
durations_ms = [FRAME_MS] * len(others) + [1200]
path = Path(__file__).with_name("mico-pickup.gif")
first.save(path, save_all=True, append_images=others, duration=durations_ms, loop=0, optimize=True)
