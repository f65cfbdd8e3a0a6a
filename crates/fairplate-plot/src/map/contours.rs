//! The contours on a map: at which levels, and where their labels go.

use std::collections::BTreeSet;

use fairplate::{
    Barriers, Field,
    contours::{levels, trace},
    internal::round_interval,
};

use super::relief::Relief;
use crate::{
    Error, Subject,
    axis::Notation,
    colour::INK,
    drawing::{Align, Drawing, Path, Pen, Rect, Text, text_width},
    scale::{OVERSHOOT, is_level},
};

/// The most levels that a round interval gives in the data's range, and in all.
const LEVELS: f64 = 25.0;
const LEVELS_WITH_OVERSHOOT: f64 = 200.0;
/// The least mean distance between contours, in pixels. Any closer, they hide the relief.
const CLEARANCE: f64 = 16.0;
/// A survey of fewer pixels than this is a strip, whose contours come closer: down to this share of the clearance.
/// Tuned: it is a third of an ordinary map, and lines that are any closer run together.
const STRIP: f64 = 300_000.0;
const CLOSEST: f64 = 0.3;
const LABEL_SIZE: f32 = 10.0;
/// The least distance between two labels, and between two of the same level.
const LABEL_PITCH: [f32; 2] = [52.0, 230.0];
/// Under a label, a line's chord must be this share of its length.
const STRAIGHT: f32 = 0.96;
/// A vertex this near to the last one that was kept is left out.
const GRAIN: f32 = 0.8;

/// The levels at which to contour a subject's grid: at its contour interval, or else at a round one.
pub fn contour_levels(subject: &Subject) -> Result<Vec<f64>, Error> {
    let [low, high] = subject.grid.range().ok_or(Error::Empty)?;
    if is_level([low, high]) {
        return Ok(Vec::new());
    }
    let data = subject.data_range.filter(|_| subject.is_height()).unwrap_or([low, high]);
    let least = ((data[1].min(high) - data[0].max(low)) / LEVELS).max((high - low) / LEVELS_WITH_OVERSHOOT);
    Ok(levels(subject.contour_interval.unwrap_or_else(|| round_interval(least)), [low, high])?)
}

/// Draws the contours near the data, and returns what the caption should say of them.
pub(super) fn draw(
    drawing: &mut Drawing,
    frame: Rect,
    subject: &Subject,
    relief: Relief,
) -> Result<Option<String>, Error> {
    let Some(interval) = interval(subject, &relief) else { return Ok(None) };
    let (range, notation) = (relief.scale.range, Notation::for_range(relief.scale.range));
    let margins = relief.scale.overshot.map(|overshot| if overshot { 0.0 } else { OVERSHOOT * (range[1] - range[0]) });
    let mut levels = levels(interval, [range[0] - margins[0], range[1] + margins[1]])?;
    // Where the data end on a round number, as at a shore, that contour would only trace the noise. At a bound it
    // would trace the nodes that touch it.
    let extremes = subject.grid.range().unwrap_or(range);
    levels.retain(|level| !range.contains(level) && !extremes.contains(level));
    // Every fourth or fifth line is heavier and bears the labels, where there are enough for that.
    let major = if levels.len() < 8 { interval } else { major_interval(interval) };

    let (mut light, mut heavy) = (Vec::new(), Vec::new());
    for contour in trace(&relief.into_near_values(), subject.barriers(), &levels) {
        let path = thinned(contour.line.iter().map(|&vertex| frame.at(subject.shares(vertex).map(|t| t as f32))));
        match contour.level / major {
            _ if path.len() < 3 => {}
            count if (count - count.round()).abs() < 0.01 => heavy.push((notation.write(contour.level, major), path)),
            _ => light.push(path),
        }
    }
    let (heavy, labels) = label(heavy, frame, &obstacles(frame, subject));
    let step = format!("{}{} {}", notation.write(interval, interval), notation.factor(), subject.labels.unit);
    let note = (light.len() + heavy.len() > 0).then(|| format!("Contours every {}.", step.trim_end()));
    drawing.lines(light, Pen { opacity: 0.38, ..Pen::new(INK, 0.5) });
    drawing.lines(heavy, Pen { opacity: 0.6, ..Pen::new(INK, if major > interval { 0.85 } else { 0.6 }) });
    labels.into_iter().for_each(|label| drawing.text(label));
    Ok(note)
}

/// The step between contours, unless they would say nothing.
fn interval(subject: &Subject, relief: &Relief) -> Option<f64> {
    // Contours of a slope or a curvature repeat what the colours say, so they must be sparse to be worth it.
    let (clearance, widest) = if subject.is_height() { (CLEARANCE, 0.25) } else { (2.0 * CLEARANCE, 0.1) };
    let room = if subject.is_height() { (relief.surveyed as f64 / STRIP).clamp(CLOSEST, 1.0) } else { 1.0 };
    let share = (room * clearance * relief.mean_slope).max(1.0 / LEVELS);
    // However narrow a strip is, a few contours show its shape.
    let share = if room < 1.0 { share.min(0.8 * widest) } else { share };
    let round = round_interval(share * (relief.scale.range[1] - relief.scale.range[0]));
    let is_useful = share < widest && subject.field != Some(Field::Aspect);
    subject.contour_interval.or(is_useful.then_some(round)).filter(|_| !relief.scale.level)
}

/// Five intervals, or four where that is the rounder: 2 gives 10, and 5 gives 20.
fn major_interval(interval: f64) -> f64 {
    let is_round = |step: f64| (round_interval(step) / step - 1.0).abs() < 1e-6;
    if is_round(4.0 * interval) { 4.0 * interval } else { 5.0 * interval }
}

fn distance(a: [f32; 2], b: [f32; 2]) -> f32 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

fn thinned(vertices: impl ExactSizeIterator<Item = [f32; 2]>) -> Path {
    let (last, mut path) = (vertices.len() - 1, Path::new());
    for (k, vertex) in vertices.enumerate() {
        if k == last || path.last().is_none_or(|&kept| distance(kept, vertex) >= GRAIN) {
            path.push(vertex);
        }
    }
    path
}

/// Places that labels keep off: along the barriers, and at the points if they are so few that each one matters.
fn obstacles(frame: Rect, subject: &Subject) -> Vec<[f32; 2]> {
    const FEW: usize = 300;
    const STEP: f32 = 5.0;
    let few = subject.points.iter().filter(|_| subject.points.len() <= FEW);
    let mut places: Path = few.map(|point| frame.at(subject.shares(point.position()).map(|t| t as f32))).collect();
    let segments = subject.barriers().into_iter().flat_map(Barriers::segments);
    for ends in segments.flat_map(|ends| frame.clip(&ends.map(|end| subject.shares(end)))) {
        let steps = (distance(ends[0], ends[1]) / STEP) as usize + 1;
        places.extend(
            (0..steps).map(|k| [0, 1].map(|a| ends[0][a] + (ends[1][a] - ends[0][a]) * k as f32 / steps as f32)),
        );
    }
    let mut taken = BTreeSet::new();
    places.retain(|place| taken.insert(place.map(|t| (t / STEP) as i32)));
    places
}

/// A stretch of a line that could bear its label.
struct Site {
    line: usize,
    vertices: [usize; 2],
    middle: [f32; 2],
    half: f32,
    straightness: f32,
}

/// Labels some lines on their straightest stretches, and returns them with those stretches left out.
fn label(lines: Vec<(String, Path)>, frame: Rect, obstacles: &[[f32; 2]]) -> (Vec<Path>, Vec<Text>) {
    let mut sites: Vec<Site> = lines.iter().enumerate().flat_map(|(k, (words, path))| sites(k, words, path)).collect();
    sites.sort_by(|a, b| b.straightness.total_cmp(&a.straightness));
    let mut chosen: Vec<Site> = Vec::new();
    for site in sites {
        let ([x, y], room) = (site.middle, site.half + LABEL_SIZE / 2.0);
        let inside =
            (x - frame.left).min(frame.left + frame.width - x).min(y - frame.top).min(frame.top + frame.height - y);
        let is_clear = |other: &Site| {
            let pitch = LABEL_PITCH[usize::from(lines[other.line].0 == lines[site.line].0)];
            distance(other.middle, site.middle) > pitch.max(room + other.half)
        };
        if inside > room && chosen.iter().all(is_clear) && obstacles.iter().all(|&at| distance(at, site.middle) > room)
        {
            chosen.push(site);
        }
    }

    chosen.sort_by_key(|site| std::cmp::Reverse(site.vertices));
    let (words, mut paths): (Vec<String>, Vec<Path>) = lines.into_iter().unzip();
    let mut labels = Vec::new();
    for Site { line, vertices: [first, last], middle, .. } in chosen {
        let [from, to] = [paths[line][first], paths[line][last]];
        let angle = ((to[1] - from[1]) / (to[0] - from[0])).atan().to_degrees();
        labels.push(Text {
            align: Align::Middle,
            angle,
            size: LABEL_SIZE,
            halo: true,
            ..Text::new(&words[line], middle)
        });
        let rest = paths[line].split_off(last);
        paths[line].truncate(first + 1);
        paths.push(rest);
    }
    (paths, labels)
}

/// The straight stretches of a line that are as long as its label, away from its ends.
fn sites(line: usize, words: &str, path: &Path) -> Vec<Site> {
    let needed = text_width(words, LABEL_SIZE) + LABEL_SIZE / 2.0;
    let mut along = vec![0.0];
    path.windows(2).for_each(|pair| along.push(along[along.len() - 1] + distance(pair[0], pair[1])));
    let site = |first: usize| {
        let last = along.partition_point(|&length| length < along[first] + needed);
        if along[first] < needed / 2.0 || along[along.len() - 1] - along.get(last)? < needed / 2.0 {
            return None;
        }
        let straightness = distance(path[first], path[last]) / (along[last] - along[first]);
        let middle = [0, 1].map(|k| path[first][k].midpoint(path[last][k]));
        (straightness > STRAIGHT).then_some(Site {
            line,
            vertices: [first, last],
            middle,
            half: needed / 2.0,
            straightness,
        })
    };
    (0..path.len()).step_by(4).filter_map(site).collect()
}
