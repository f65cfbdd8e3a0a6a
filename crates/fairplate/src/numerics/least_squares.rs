//! Least squares with few unknowns: linear ones by modified Gram-Schmidt, and others by Levenberg-Marquardt.

use super::banded::Banded;

/// A column of which less than this share is new depends on those before it.
const DEPENDENT: f64 = 1e-7;

/// The sum of some columns that comes nearest to some values.
pub struct Regression {
    /// The multiple of each column. It is zero for one that depends on those before it.
    pub coefficients: Vec<f64>,
    /// The variance of each, if that of the values is one. It is zero for a dependent column.
    pub variances: Vec<f64>,
    /// The sum of squares that each column explains, after those before it.
    pub explained: Vec<f64>,
    pub residuals: Vec<f64>,
    /// The number of independent columns, and the logarithm of the volume that they span.
    pub rank: usize,
    pub log_volume: f64,
}

impl Regression {
    pub fn new(columns: Vec<Vec<f64>>, values: Vec<f64>) -> Self {
        let (count, zeros) = (columns.len(), vec![0.0; columns.len()]);
        let mut fit = Self {
            coefficients: zeros.clone(),
            variances: zeros.clone(),
            explained: zeros.clone(),
            residuals: values,
            rank: 0,
            log_volume: 0.0,
        };
        // Each orthonormal direction, and the multiples of the columns that make it.
        let mut directions: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
        for (k, mut column) in columns.into_iter().enumerate() {
            let (whole, mut recipe) = (dot(&column, &column).sqrt(), zeros.clone());
            recipe[k] = 1.0;
            for (direction, other) in &directions {
                let share = dot(direction, &column);
                add(&mut column, -share, direction);
                add(&mut recipe, -share, other);
            }
            let length = dot(&column, &column).sqrt();
            if length <= DEPENDENT * whole {
                continue;
            }
            column.iter_mut().chain(&mut recipe).for_each(|entry| *entry /= length);
            let share = dot(&column, &fit.residuals);
            add(&mut fit.residuals, -share, &column);
            add(&mut fit.coefficients, share, &recipe);
            (0..count).for_each(|i| fit.variances[i] += recipe[i] * recipe[i]);
            fit.explained[k] = share * share;
            fit.rank += 1;
            fit.log_volume += length.ln();
            directions.push((column, recipe));
        }
        fit
    }
}

pub fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// The parameters within their limits that make a sum of squares least, and that sum. They must be of order one,
/// as logarithms are. One whose limits are equal stays as it is. It stops when a step gains less than the
/// share `enough` of the sum.
pub fn minimise<const N: usize>(
    mut parameters: [f64; N],
    limits: &[[f64; 2]; N],
    enough: f64,
    residuals_at: impl Fn(&[f64; N]) -> Vec<f64>,
) -> ([f64; N], f64) {
    /// The step of the differences that stand for derivatives.
    const NUDGE: f64 = 0.01;
    const LONGEST_STEP: f64 = 2.0;
    const MOST_STEPS: usize = 15;
    const MOST_DAMPING: f64 = 1e3;

    let mut residuals = residuals_at(&parameters);
    let (mut sum, mut damping) = (dot(&residuals, &residuals), 1e-2);
    for _ in 0..MOST_STEPS {
        let derivative = |k: usize| {
            let mut moved = parameters;
            moved[k] += NUDGE;
            let column: Vec<f64> = residuals_at(&moved).iter().zip(&residuals).map(|(a, b)| (a - b) / NUDGE).collect();
            let downhill = -dot(&column, &residuals);
            let is_stopped = parameters[k] == limits[k][usize::from(downhill > 0.0)];
            (!is_stopped).then_some((k, column, downhill))
        };
        let free: Vec<_> = (0..N).filter(|&k| limits[k][0] < limits[k][1]).filter_map(derivative).collect();
        let gain = loop {
            let mut normal = Banded::new(free.len(), free.len());
            for (i, (_, first, _)) in free.iter().enumerate() {
                (i..free.len()).for_each(|j| normal.row(i)[j - i] = dot(first, &free[j].1));
                // The second term holds a parameter on which nothing depends.
                normal.row(i)[0] += damping * (dot(first, first) + enough * sum);
            }
            let Some(factors) = normal.factorise().filter(|_| damping <= MOST_DAMPING) else { break 0.0 };
            let mut step: Vec<f64> = free.iter().map(|&(.., downhill)| downhill).collect();
            factors.solve(&mut step);
            let mut tried = parameters;
            for (&(k, ..), step) in free.iter().zip(step) {
                tried[k] = (tried[k] + step.clamp(-LONGEST_STEP, LONGEST_STEP)).clamp(limits[k][0], limits[k][1]);
            }
            let after = residuals_at(&tried);
            let gain = sum - dot(&after, &after);
            if gain > 0.0 {
                (parameters, residuals, sum, damping) = (tried, after, sum - gain, damping / 3.0);
                break gain;
            }
            damping *= 10.0;
        };
        if gain <= enough * sum {
            break;
        }
    }
    (parameters, sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_has_the_textbooks_errors_and_a_dependent_column_is_left_out() {
        let x = vec![0.0, 1.0, 2.0, 3.0];
        let fit = Regression::new(vec![vec![1.0; 4], x.clone(), x], vec![1.0, 3.5, 4.5, 7.0]);
        let found = [fit.coefficients, fit.variances].concat();
        let expected = [1.15, 1.9, 0.0, 0.7, 0.2, 0.0];
        assert!(fit.rank == 2 && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
    }

    #[test]
    fn a_decay_is_found_within_limits() {
        let misses =
            |p: &[f64; 2]| (0..9).map(f64::from).map(|t| p[0] * (-p[1] * t).exp() - 3.0 * (-t / 2.0).exp()).collect();
        let ([height, rate], _) = minimise([1.0, 0.1], &[[0.0, 9.0]; 2], 1e-9, misses);
        assert!((height - 3.0).abs() < 1e-6 && (rate - 0.5).abs() < 1e-6);
        assert_eq!(minimise([1.0, 0.1], &[[0.0, 2.0]; 2], 1e-9, misses).0[0], 2.0);
    }
}
