//! A face of many corners as triangles, by cutting off its ears.

/// Cutting a face takes the square of its corners.
const MOST_CORNERS: usize = 10_000;

pub(super) fn check_size(corners: usize) -> Result<(), String> {
    match corners {
        ..3 => {
            Err(format!("a face needs three corners, and this has {corners}; if the file is cut short, copy it again"))
        }
        3..=MOST_CORNERS => Ok(()),
        _ => Err(format!("this face has {corners} corners, and the limit is {MOST_CORNERS}; export triangles")),
    }
}

/// Twice a triangle's area, along its normal.
pub(crate) fn normal([a, b, c]: [[f64; 3]; 3]) -> [f64; 3] {
    [[1, 2], [2, 0], [0, 1]].map(|[j, k]| (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]))
}

pub(super) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn add(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|k| a[k] + b[k])
}

/// The same direction with a length of 1, or zeros.
pub(crate) fn unit(way: [f64; 3]) -> [f64; 3] {
    let length = dot(way, way).sqrt();
    way.map(|part| if length.is_normal() { part / length } else { 0.0 })
}

/// Adds a face's triangles, which are two fewer than its corners. A convex one gives the fan from its first.
pub(super) fn cut(vertices: &[[f64; 3]], face: &[u32], triangles: &mut Vec<[u32; 3]>) {
    if let &[a, b, c] = face {
        return triangles.push([a, b, c]);
    }
    let area = |three: [u32; 3]| normal(three.map(|vertex| vertices[vertex as usize]));
    let up = face.windows(2).map(|side| area([face[0], side[0], side[1]])).fold([0.0; 3], add);
    let is_left = |three: [u32; 3]| dot(area(three), up) > 0.0;
    let (mut ring, mut tip) = (face.to_vec(), 1);
    let around = |ring: &[u32], tip: usize| [ring.len() - 1, 0, 1].map(|step| ring[(tip + step) % ring.len()]);
    // Only a corner that is not convex can lie within an ear.
    let hollows: Vec<u32> = (0..face.len()).filter(|&k| !is_left(around(face, k))).map(|k| face[k]).collect();
    // A face that crosses itself may have no ear, so the search is bounded.
    let mut patience = 4 * face.len();
    while ring.len() > 2 {
        let ear @ [a, b, c] = around(&ring, tip);
        let holds = |&other: &u32| {
            !ear.contains(&other) && [[b, a], [c, b], [a, c]].iter().all(|&[from, to]| !is_left([from, to, other]))
        };
        if ring.len() == 3 || patience == 0 || (is_left(ear) && !hollows.iter().any(holds)) {
            triangles.push(ear);
            ring.remove(tip);
        } else {
            (tip, patience) = (tip + 1, patience - 1);
        }
        tip %= ring.len();
    }
}
