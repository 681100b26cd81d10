//! Merkle commitments to polynomials' values on the extended domain.
//!
//! Those values need not be held together. Adjacent leaves are one row of each coset in turn, so
//! the lowest levels are merged as the cosets go by, and only the levels above are kept. An opening
//! computes again the few values that it needs and that no column has kept.

use rayon::prelude::*;
use septet_core::Felt;

use super::column::{Column, Evict};
use super::machine::{Domain, Machine, zeroed_columns};
use super::tree::{BAND, Tree};
use crate::kernels::buffer::bands;
use crate::kernels::hash::{Digest, RowHasher};
use crate::kernels::ntt::Forward;
use crate::kernels::order::reverse;
use crate::kernels::{element, word};

/// The most threads that compute openings. Each takes a column of memory.
const MAX_OPENERS: usize = 8;

/// Polynomials, with the tree over their values.
pub(super) struct Commitment {
    pub columns: Vec<Column>,
    pub height: usize,
    pub upper: Tree,
    domain: Domain,
    points_per_leaf: usize,
}

/// A leaf's contents and digest, and its siblings from the bottom up.
pub(super) struct Opening {
    pub values: Vec<Felt>,
    pub leaf: Digest,
    pub path: Vec<Digest>,
}

impl Commitment {
    /// Commits on `domain`. A leaf holds the values at `points_per_leaf`
    /// points, evenly spaced around the domain.
    pub fn new(
        machine: &mut Machine,
        mut columns: Vec<Column>,
        height: usize,
        domain: Domain,
        points_per_leaf: usize,
    ) -> Self {
        let (hasher, leaves) = (machine.hasher, height / points_per_leaf);
        let mut upper = Tree::new(hasher, leaves);
        let low_levels = domain.blowup.ilog2() as usize;
        let mut waiting = zeroed_columns((low_levels - 1) * hasher.digest_words(), leaves);
        let band = |constant| vec![word(constant); height.min(BAND * points_per_leaf)];
        let constants: Vec<_> = columns.iter().map(|column| column.constant().map(band)).collect();

        for coset in 0..domain.blowup {
            let shift = domain.shift(height, coset);
            machine.load(columns.iter_mut(), shift, Evict::Last);
            let values: Vec<Option<&[u64]>> =
                columns.iter().map(|column| column.on(shift)).collect();
            let waiting = waiting.iter_mut().map(|column| &mut **column);
            let bands = bands(waiting.chain(upper.bottom()), BAND).into_par_iter().enumerate();
            bands.for_each_init(Vec::new, |scratch, (index, mut waiting)| {
                let (start, len) =
                    (index * BAND * points_per_leaf, waiting[0].len() * points_per_leaf);
                let band = values.iter().zip(&constants).filter_map(|(values, constant)| {
                    values.map(|values| &values[start..start + len]).or(constant.as_deref())
                });
                let leaves = leaf_columns(band.collect(), points_per_leaf, scratch);
                absorb(hasher, &leaves, coset, &mut waiting);
            });
        }
        upper.build(hasher, 1);
        Self { columns, height, upper, domain, points_per_leaf }
    }

    /// The commitment to rows whose tree was built before.
    pub fn with_tree(columns: Vec<Column>, height: usize, domain: Domain, upper: Tree) -> Self {
        Self { columns, height, upper, domain, points_per_leaf: 1 }
    }

    pub fn root(&self) -> Digest {
        self.upper.root()
    }

    /// The openings of some leaves, in the same order.
    pub fn open(&self, machine: &mut Machine, leaves: &[usize]) -> Vec<Opening> {
        let (rows, cosets) = (self.height / self.points_per_leaf, self.domain.blowup);
        let row_position = |leaf: usize| reverse(leaf / cosets, rows);
        let values = self.values_at(machine, leaves.iter().map(|&leaf| row_position(leaf)));
        let mut scratch = Vec::new();
        let values = values.iter().map(Vec::as_slice).collect();
        let columns = leaf_columns(values, self.points_per_leaf, &mut scratch);

        // The low levels above each leaf, side by side as if they were the bottom of one tree.
        let mut lower = Tree::new(machine.hasher, cosets * leaves.len());
        machine.hasher.hash_elements(&columns, &mut lower.bottom().collect::<Vec<_>>());
        lower.build(machine.hasher, 2 * leaves.len());

        let open = |(index, &leaf): (usize, &usize)| {
            let position = reverse(leaf % cosets, cosets) * leaves.len() + index;
            let path = lower.siblings(position, leaves.len());
            Opening {
                values: columns.iter().map(|column| element(column[position])).collect(),
                leaf: lower.leaf(position),
                path: path.chain(self.upper.siblings(row_position(leaf), 1)).collect(),
            }
        };
        leaves.iter().enumerate().map(open).collect()
    }

    /// Each polynomial's values in the leaves at `positions`: coset by coset, in reversed order.
    fn values_at(
        &self,
        machine: &mut Machine,
        positions: impl Iterator<Item = usize>,
    ) -> Vec<Vec<u64>> {
        let (height, points, blowup) = (self.height, self.points_per_leaf, self.domain.blowup);
        let positions: Vec<usize> = positions.flat_map(|p| p * points..(p + 1) * points).collect();
        let mut values = vec![Vec::new(); self.columns.len()];
        let threads = rayon::current_num_threads().min(self.columns.len()).min(MAX_OPENERS);
        for coset in 0..blowup {
            let shift = self.domain.shift(height, reverse(coset, blowup));
            let mut missing = Vec::new();
            for (wanted, column) in values.iter_mut().zip(&self.columns) {
                match (column.on(shift), column.constant()) {
                    (Some(all), _) => wanted.extend(positions.iter().map(|&at| all[at])),
                    (_, Some(constant)) => wanted.extend(positions.iter().map(|_| word(constant))),
                    _ => missing.push((wanted, column.coefficients())),
                }
            }
            if missing.is_empty() {
                continue;
            }
            let mut scratch = machine.workspace.columns(1 + threads, height);
            let forward = Forward::new(machine.isa, shift, scratch.remove(0));
            let share = missing.len().div_ceil(threads);
            missing.par_chunks_mut(share).zip(scratch).for_each(|(missing, all)| {
                for (wanted, coefficients) in missing {
                    forward.evaluate_at(coefficients, all, &positions);
                    wanted.extend(positions.iter().map(|&at| all[at]));
                }
            });
        }
        values
    }
}

/// Rearranges values so that each row is a leaf: all polynomials at its first point, and so on.
fn leaf_columns<'a>(
    values: Vec<&'a [u64]>,
    points: usize,
    scratch: &'a mut Vec<u64>,
) -> Vec<&'a [u64]> {
    if points == 1 {
        return values;
    }
    scratch.clear();
    for point in 0..points {
        for column in &values {
            scratch.extend(column.chunks_exact(points).map(|leaf| leaf[reverse(point, points)]));
        }
    }
    scratch.chunks(values[0].len() / points).collect()
}

/// Hashes one coset's leaves and merges them with the left siblings that wait at each low level,
/// as a binary counter carries. The last coset's result replaces the top level's.
fn absorb(hasher: RowHasher, leaves: &[&[u64]], coset: usize, waiting: &mut [&mut [u64]]) {
    let (words, rows) = (hasher.digest_words(), leaves[0].len());
    let (mut digests, mut parents) = (vec![0; words * rows], vec![0; words * rows]);
    hasher.hash_elements(leaves, &mut digests.chunks_mut(rows).collect::<Vec<_>>());
    let carries = coset.trailing_ones() as usize;
    for left in waiting.chunks(words).take(carries) {
        let children: Vec<&[u64]> = left.iter().map(|c| &**c).chain(digests.chunks(rows)).collect();
        hasher.merge(&children, &mut parents.chunks_mut(rows).collect::<Vec<_>>());
        std::mem::swap(&mut digests, &mut parents);
    }
    let top = waiting.len() - words;
    let level = &mut waiting[top.min(carries * words)..];
    level.iter_mut().zip(digests.chunks(rows)).for_each(|(to, from)| to.copy_from_slice(from));
}
