//! A profile as a chart: panels one above the other, along one axis.

use super::{Profile, Station, Transect};
use crate::{
    axis::{Axis, Notation, Side},
    colour::{Colour, GREY, INK, PAPER},
    drawing::{Drawing, Path, Pen, Rect, TEXT_SIZE, Text},
    scale::{extremes, widened},
};

const WIDTH: f32 = 640.0;
const HEIGHT: f32 = 220.0;
/// The space between two panels, which holds the lower one's legend.
const BETWEEN: f32 = 40.0;
/// Blue, vermilion and green, which colour-blind readers can tell apart.
const COLOURS: [Colour; 3] = [[0, 104, 170], [213, 94, 0], [0, 150, 110]];
const GUIDE: Pen = Pen::new([228, 230, 234], 1.0);
const DOT: Pen = Pen::new(INK, 4.5);
/// A point is drawn if it lies within this share of the profile's length from the line.
const SWATH: f64 = 0.002;

/// A curve: its name in the legend, and its value at each station, fitted and known.
struct Series {
    name: &'static str,
    fitted: Vec<f64>,
    known: Vec<f64>,
}

struct Panel<'a> {
    name: &'a str,
    series: Vec<Series>,
    /// Each point's share of the way along, and its height.
    points: Vec<[f64; 2]>,
    /// Whether its values are mere rounding errors, to be drawn as zero.
    is_zero: bool,
}

pub(super) fn draw(profile: &Profile) -> Drawing {
    let (subject, stations) = (profile.subject, &profile.stations);
    let (first, last) = (&stations[0], &stations[stations.len() - 1]);
    let along_map = |axis: usize| {
        let range = [first.position[axis], last.position[axis]];
        (range, Notation::for_map(range, axis, subject.geographic))
    };
    let distances = [first.distance, last.distance];
    let ((range, notation), name, line) = match profile.transect {
        Transect::X(x) => (along_map(1), &subject.labels.y, format!("along x = {x}")),
        Transect::Y(y) => (along_map(0), &subject.labels.x, format!("along y = {y}")),
        Transect::Between([[x0, y0], [x1, y1]]) => {
            let line = format!("from ({x0}, {y0}) to ({x1}, {y1})");
            ((distances, Notation::for_range(distances)), &subject.labels.distance, line)
        }
    };
    let along = Axis::new(range, notation, Side::Bottom, WIDTH, 60.0);
    let faults = faults_crossed(profile);

    let mut drawing = Drawing::default();
    let mut frame = Rect { left: 0.0, top: -HEIGHT - BETWEEN, width: WIDTH, height: HEIGHT };
    for panel in panels(profile) {
        frame.top += HEIGHT + BETWEEN;
        drawing.lines(along.feet(frame).map(|[x, y]| vec![[x, y], [x, frame.top]]).collect(), GUIDE);
        panel.draw(&mut drawing, frame, &faults);
    }
    along.draw(&mut drawing, frame, name);
    let title = &subject.labels.title;
    drawing.caption(
        0.0,
        &format!("{} {}", if title.is_empty() { "Profile" } else { title }, line.replace('-', "−")),
        &[],
    );
    drawing
}

fn panels<'a>(profile: &'a Profile) -> Vec<Panel<'a>> {
    let (subject, stations) = (profile.subject, &profile.stations);
    let series = |name, k: usize| Series {
        name,
        fitted: stations.iter().filter_map(|station| Some(station.fitted?[k])).collect(),
        known: stations.iter().filter_map(|station| Some(station.known?[k])).collect(),
    };
    let values: Vec<f64> = stations.iter().map(|station| station.value).collect();
    let name = &subject.labels.value;
    if !subject.is_height() {
        let series = vec![Series { name: "", fitted: values, known: Vec::new() }];
        return vec![Panel { name, series, points: Vec::new(), is_zero: false }];
    }
    let offsets = subject.points.iter().map(|point| (offset(profile, point.position()), point.z));
    let near = offsets.filter(|([along, across], _)| (0.0..=1.0).contains(along) && across.abs() <= SWATH);
    let points = near.map(|([along, _], z)| [along, z]).collect();
    let heights =
        Panel { name, series: vec![Series { fitted: values, ..series("surface", 0) }], points, is_zero: false };
    let curvatures = subject.surface.map(|_| {
        let series = vec![series("along the line", 2), series("across it", 3), series("twist", 4)];
        Panel { name: "curvature", series, points: Vec::new(), is_zero: subject.known.is_none() && subject.is_plane() }
    });
    [heights].into_iter().chain(curvatures).collect()
}

/// How far a position lies along the profile and to its left, as shares of its length.
fn offset(profile: &Profile, position: [f64; 2]) -> [f64; 2] {
    let (Station { position: start, distance, .. }, [east, north]) = (&profile.stations[0], profile.heading);
    let length = profile.stations[profile.stations.len() - 1].distance - distance;
    let [x, y] = [0, 1].map(|axis| (position[axis] - start[axis]) * profile.subject.ground_scale[axis] / length);
    [x * east + y * north, y * east - x * north]
}

/// The shares of the way along at which the profile crosses a fault.
fn faults_crossed(profile: &Profile) -> Vec<f64> {
    let faults = profile.subject.barriers().into_iter().flat_map(|barriers| &barriers.faults);
    let crossing = |ends: &[[f64; 2]]| {
        let [a, b] = [ends[0], ends[1]].map(|end| offset(profile, end));
        ((a[1] > 0.0) != (b[1] > 0.0)).then(|| a[0] + (b[0] - a[0]) * a[1] / (a[1] - b[1]))
    };
    faults.flat_map(|line| line.windows(2)).filter_map(crossing).filter(|share| (0.0..1.0).contains(share)).collect()
}

impl Panel<'_> {
    fn draw(&self, drawing: &mut Drawing, frame: Rect, faults: &[f64]) {
        let values = self.series.iter().flat_map(|series| series.fitted.iter().chain(&series.known)).copied();
        let range = extremes(values.chain(self.points.iter().map(|point| point[1])));
        let [low, high] = widened(range.filter(|_| !self.is_zero).unwrap_or_default());
        let range = [low - 0.06 * (high - low), high + 0.06 * (high - low)];
        let share = |value: f64| (value - range[0]) / (range[1] - range[0]);
        let axis = Axis::new(range, Notation::for_range(range), Side::Left, frame.height, 28.0);
        drawing.lines(axis.feet(frame).map(|[x, y]| vec![[x, y], [x + frame.width, y]]).collect(), GUIDE);

        let mut legend = Vec::new();
        let curve = |values: &[f64]| {
            let steps = values.len().saturating_sub(1) as f64;
            let mut line: Vec<[f64; 2]> = (0..).zip(values).map(|(k, &z)| [f64::from(k) / steps, share(z)]).collect();
            for fault in faults {
                line.insert(line.partition_point(|vertex| vertex[0] < *fault), [*fault, f64::NAN]);
            }
            frame.clip(&line)
        };
        // The known surface is a broad, pale band, so that it shows however closely the fit follows it.
        let band = |colour| Pen { opacity: 0.28, ..Pen::new(colour, 5.5) };
        for (series, colour) in self.series.iter().zip(COLOURS) {
            drawing.lines(curve(&series.known), band(colour));
            drawing.lines(curve(&series.fitted), Pen::new(colour, 1.5));
            legend.push((series.name, Pen::new(colour, 1.5), true));
        }
        if !self.series[0].known.is_empty() {
            legend.push(("known surface", band(if self.series.len() > 1 { GREY } else { COLOURS[0] }), true));
        }
        let dots: Vec<Path> = self.points.iter().map(|&[t, z]| vec![frame.at([t as f32, share(z) as f32])]).collect();
        if !dots.is_empty() {
            let width = DOT.width * (40.0 / dots.len() as f32).sqrt().clamp(0.4, 1.0);
            drawing.lines(dots.clone(), Pen::new(PAPER, 1.3 * width));
            drawing.lines(dots, Pen { width, ..DOT });
            legend.push(("data near the line", DOT, false));
        }
        if !faults.is_empty() {
            let pen = Pen::new(GREY, 1.0);
            drawing.lines(faults.iter().flat_map(|&share| frame.clip(&[[share, 0.0], [share, 1.0]])).collect(), pen);
            legend.push(("fault", pen, true));
        }
        drawing.lines(vec![frame.outline()], Pen::RULE);
        axis.draw(drawing, frame, self.name);
        draw_legend(drawing, frame, &legend);
    }
}

/// A row above the frame. Each entry is a name, a pen, and whether that draws lines rather than dots.
fn draw_legend(drawing: &mut Drawing, frame: Rect, entries: &[(&str, Pen, bool)]) {
    let (mut x, y) = (frame.left + 3.0, frame.top - TEXT_SIZE);
    for &(name, pen, is_line) in entries.iter().filter(|_| entries.len() > 1) {
        let length = if is_line { 18.0 } else { 0.0 };
        drawing.lines(vec![vec![[x, y], [x + length, y]]], pen);
        let text = Text { size: 12.0, ..Text::new(name, [x + length + 8.0, y]) };
        x = text.at[0] + text.width() + 20.0;
        drawing.text(text);
    }
}
