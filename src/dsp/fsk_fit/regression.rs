//! Weighted least squares, by normal equations that can be added and taken apart.

use std::iter::Sum;

/// With what they explain, they make three bands of four.
pub const TERMS: usize = 11;

/// Ridge regularization keeps a term that no row bears on from making the equations singular.
const RIDGE: f64 = 1e-12;

/// The products of the terms and, in the last place, of what they are to explain.
#[derive(Clone, Copy, Default)]
pub struct Normal {
    products: [[f64; TERMS + 1]; TERMS + 1],
    rows: f64,
}

pub struct Solution {
    pub terms: [f64; TERMS],
    /// The standard deviation of each term, if the rows' errors are independent.
    pub deviations: [f64; TERMS],
    /// Of a row of weight 1.
    pub variance: f64,
}

impl Normal {
    pub fn add(&mut self, terms: &[f64; TERMS], observed: f64, weight: f64) {
        let mut row = [observed; TERMS + 1];
        row[..TERMS].copy_from_slice(terms);
        // Only the upper triangle is read. In bands of four rows it still vectorizes.
        self.add_band::<0>(&row, weight);
        self.add_band::<4>(&row, weight);
        self.add_band::<8>(&row, weight);
        self.rows += 1.0;
    }

    #[inline(always)]
    fn add_band<const FROM: usize>(&mut self, row: &[f64; TERMS + 1], weight: f64) {
        for first in FROM..FROM + 4 {
            let weighted = weight * row[first];
            for (product, second) in self.products[first][FROM..].iter_mut().zip(&row[FROM..]) {
                *product += weighted * second;
            }
        }
    }

    pub fn without(&self, part: &Self) -> Self {
        self.plus(part, -1.0)
    }

    /// The sweep operator (Gauss-Jordan elimination in place) on each term in turn. It leaves
    /// (XᵀWX)⁻¹, the solution and the residual sum of squares.
    pub fn solve(&self) -> Solution {
        let mut swept: [[f64; TERMS + 1]; TERMS + 1] = std::array::from_fn(|row| {
            std::array::from_fn(|column| self.products[row.min(column)][row.max(column)])
        });
        for pivot in 0..TERMS {
            let divisor =
                swept[pivot][pivot].max(0.0) + RIDGE * (1.0 + self.products[pivot][pivot]);
            swept[pivot][pivot] = 1.0;
            let scaled = swept[pivot].map(|value| value / divisor);
            for row in &mut swept {
                let factor = std::mem::take(&mut row[pivot]);
                row.iter_mut()
                    .zip(scaled)
                    .for_each(|(value, scaled)| *value -= factor * scaled);
            }
            swept[pivot] = scaled;
        }
        let variance =
            swept[TERMS][TERMS].max(f64::MIN_POSITIVE) / (self.rows - TERMS as f64).max(1.0);
        Solution {
            terms: std::array::from_fn(|term| swept[term][TERMS]),
            deviations: std::array::from_fn(|term| (variance * swept[term][term].abs()).sqrt()),
            variance,
        }
    }

    fn plus(mut self, other: &Self, sign: f64) -> Self {
        let products = self.products.as_flattened_mut().iter_mut();
        products
            .zip(other.products.as_flattened())
            .for_each(|(sum, product)| *sum += sign * product);
        self.rows += sign * other.rows;
        self
    }
}

impl<'a> Sum<&'a Self> for Normal {
    fn sum<I: Iterator<Item = &'a Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| sum.plus(part, 1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_comes_out_as_worked_by_hand_though_other_terms_are_unused() {
        let mut normal = Normal::default();
        for (x, y) in [(0.0, 1.0), (1.0, 3.0), (2.0, 4.0), (3.0, 8.0)] {
            let mut terms = [0.0; TERMS];
            (terms[0], terms[4]) = (x, 1.0);
            normal.add(&terms, y, 1.0);
        }
        let Solution {
            terms,
            deviations,
            variance,
        } = normal.solve();
        let found = [terms[0], terms[4], variance, deviations[0]];
        for (found, expected) in found.into_iter().zip([2.2, 0.7, 1.8, 0.6]) {
            assert!((found - expected).abs() < 1e-6, "{found} for {expected}");
        }
    }
}
