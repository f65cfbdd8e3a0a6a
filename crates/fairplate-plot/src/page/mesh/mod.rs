//! The page of a mesh in space, with its patches marked.

use std::collections::{HashMap, HashSet};

use base64::{Engine, engine::general_purpose::STANDARD};
use serde_json::json;

const CONTROLS: &str = include_str!("controls.html");
const SCRIPTS: [&str; 2] = [include_str!("solid.js"), include_str!("main.js")];

/// The most vertices and triangles together. Each takes 16 bytes of the page.
const MOST_ITEMS: usize = 560_000;
/// The most lines of the summary, and letters in each.
const MOST_TEXT: [usize; 2] = [40, 500];

/// What the page of a mesh shows.
#[derive(Clone, Copy, Debug)]
pub struct MeshSubject<'a> {
    /// Those that triangles have must be finite.
    pub vertices: &'a [[f64; 3]],
    /// The numbers of their vertices.
    pub triangles: &'a [[u32; 3]],
    /// The number of triangles in each patch. They come last.
    pub patches: &'a [usize],
    /// Such as the input's name.
    pub title: &'a str,
    /// Lines to show beside it.
    pub summary: &'a [String],
}

/// A mesh as the scripts take it, within a cube of side 1 about the origin.
#[derive(Default)]
struct Shown {
    places: Vec<[f32; 3]>,
    triangles: Vec<[u32; 3]>,
    /// Where each patch's triangles start.
    starts: Vec<usize>,
}

/// The page, which stays under 10 MB for any mesh.
pub fn mesh_page(subject: &MeshSubject) -> String {
    let used = subject.triangles.as_flattened().iter().map(|&vertex| subject.vertices[vertex as usize]);
    let [low, high] = used.fold([[f64::MAX; 3], [f64::MIN; 3]], |[low, high], at| {
        [[0, 1, 2].map(|k| low[k].min(at[k])), [0, 1, 2].map(|k| high[k].max(at[k]))]
    });
    let centre = [0, 1, 2].map(|k| low[k].midpoint(high[k]));
    let size = (0..3).map(|k| high[k] - low[k]).fold(f64::MIN_POSITIVE, f64::max);
    let place = |vertex: u32| [0, 1, 2].map(|k| (subject.vertices[vertex as usize][k] - centre[k]) / size);

    // The first cells are so small that they join only vertices that coincide.
    let (mut shown, mut cells) = (Shown::new(subject, place, 1e7), 1000.0);
    let is_whole = shown.items() <= MOST_ITEMS;
    while shown.items() > MOST_ITEMS {
        shown = Shown::new(subject, place, cells);
        cells *= 0.95 * (MOST_ITEMS as f64 / shown.items() as f64).sqrt();
    }
    let cut = |text: &str| text.chars().take(MOST_TEXT[1]).collect::<String>();
    let mut summary: Vec<String> = subject.summary.iter().take(MOST_TEXT[0]).map(|line| cut(line)).collect();
    if !is_whole {
        summary.push(format!(
            "shown coarsely, with {} of its {} triangles",
            shown.triangles.len(),
            subject.triangles.len()
        ));
    }
    let encoded =
        |words: &mut dyn Iterator<Item = u32>| STANDARD.encode(words.flat_map(u32::to_le_bytes).collect::<Vec<u8>>());
    let model = json!({
        "title": cut(subject.title),
        "summary": summary,
        "centre": centre,
        "size": size,
        "places": encoded(&mut shown.places.as_flattened().iter().map(|part| part.to_bits())),
        "triangles": encoded(&mut shown.triangles.as_flattened().iter().copied()),
        "starts": encoded(&mut shown.starts.iter().map(|&start| start as u32)),
    });
    super::assembled(CONTROLS, &SCRIPTS, &model)
}

impl Shown {
    /// Makes one vertex of all in each cell of a lattice: Rossignac and Borrel, "Multi-resolution 3D
    /// approximations for rendering complex scenes" (1993). A patch that this leaves no triangle is not listed.
    fn new(subject: &MeshSubject, place: impl Fn(u32) -> [f64; 3], cells: f64) -> Self {
        let (mut shown, mut numbers, mut seen) = (Self::default(), HashMap::new(), HashSet::new());
        let mut known = vec![None; subject.vertices.len()];
        let old = subject.triangles.len() - subject.patches.iter().sum::<usize>();
        let mut rest = subject.triangles;
        for (k, &count) in [old].iter().chain(subject.patches).enumerate() {
            let start = shown.triangles.len();
            for triangle in rest.split_off(..count).unwrap_or_default() {
                let joined = triangle.map(|vertex| {
                    *known[vertex as usize].get_or_insert_with(|| {
                        *numbers.entry(place(vertex).map(|part| (part * cells).floor() as i32)).or_insert_with(|| {
                            shown.places.push(place(vertex).map(|part| part as f32));
                            shown.places.len() as u32 - 1
                        })
                    })
                });
                let mut sorted = joined;
                sorted.sort_unstable();
                if sorted[0] < sorted[1] && sorted[1] < sorted[2] && seen.insert(sorted) {
                    shown.triangles.push(joined);
                }
            }
            shown.starts.extend((k > 0 && shown.triangles.len() > start).then_some(start));
        }
        shown
    }

    fn items(&self) -> usize {
        self.places.len() + self.triangles.len() + self.starts.len()
    }
}
