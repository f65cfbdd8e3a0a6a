//! Distances on a raster, along its rows, columns and diagonals: a chamfer transform.

use std::f32::consts::SQRT_2;

use super::simd::vectorised;

/// Lowers each entry to the least that another one and the way there add up to. Rows are `width` long, and a step along one
/// is 1. The way is at most 8.3% longer than the straight line.
pub fn spread_distances(raster: &mut [f32], width: usize) {
    sweep(raster.chunks_exact_mut(width));
    sweep(raster.chunks_exact_mut(width).rev());
}

fn sweep<'a>(rows: impl Iterator<Item = &'a mut [f32]>) {
    let mut before: &[f32] = &[];
    for row in rows {
        vectorised!({
            lower(row, before, 1.0);
            lower(&mut row[1..], before, SQRT_2);
            lower(row, before.get(1..).unwrap_or_default(), SQRT_2);
            carry(row.iter_mut());
            carry(row.iter_mut().rev());
        });
        before = row;
    }
}

#[inline(always)]
fn lower(row: &mut [f32], others: &[f32], step: f32) {
    for (entry, other) in row.iter_mut().zip(others) {
        *entry = entry.min(other + step);
    }
}

#[inline(always)]
fn carry<'a>(entries: impl Iterator<Item = &'a mut f32>) {
    let mut far = f32::INFINITY;
    for entry in entries {
        *entry = if *entry < far { *entry } else { far };
        far = *entry + 1.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_entry_is_the_least_of_a_seed_and_the_way_from_it() {
        let (width, height, seeds) = (23, 17, [(0, 0, 2.0), (20, 3, 0.0), (7, 16, 1.0), (8, 8, 5.0)]);
        let mut raster = vec![1e3; width * height];
        seeds.iter().for_each(|&(i, j, start)| raster[j * width + i] = start);
        spread_distances(&mut raster, width);
        for (k, found) in raster.into_iter().enumerate() {
            let from = |&(i, j, start): &(usize, usize, f32)| {
                let [a, b] = [i.abs_diff(k % width), j.abs_diff(k / width)].map(|steps| steps as f32);
                start + (a - b).abs() + SQRT_2 * a.min(b)
            };
            assert!((found - seeds.iter().map(from).fold(f32::MAX, f32::min)).abs() < 1e-4, "{k}");
        }
    }
}
