//! Merkle commitments to polynomials' values on the extended domain.
//!
//! Those values are never held together. Adjacent leaves are one row of each coset in turn,
//! so the lowest levels are merged as the cosets go by, and only the levels above are kept.
//! An opening computes the few leaves that it needs again.

use rayon::prelude::*;
use septet_core::Felt;

use super::machine::{Domain, Machine, columns_per_task, zeroed_columns};
use crate::kernels::buffer::{Buffer, bands};
use crate::kernels::element;
use crate::kernels::hash::{Digest, RowHasher};
use crate::kernels::ntt::Forward;
use crate::kernels::order::reverse;

/// The leaves that a thread takes at a time.
const BAND: usize = 1024;

/// Polynomials in coefficient form, with the tree over their values.
pub(super) struct Commitment {
    pub polynomials: Vec<Buffer>,
    domain: Domain,
    points_per_leaf: usize,
    upper: Tree,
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
        polynomials: Vec<Buffer>,
        domain: Domain,
        points_per_leaf: usize,
    ) -> Self {
        let (hasher, height) = (machine.hasher, polynomials[0].len());
        let mut upper = Tree::new(hasher, height / points_per_leaf);
        let waiting_columns = (domain.blowup.ilog2() as usize - 1) * hasher.digest_words();
        let mut columns =
            machine.workspace.columns(1 + waiting_columns + polynomials.len(), height);
        let (twiddles, columns) = columns.split_first_mut().expect("there is a column");
        let (waiting, values) = columns.split_at_mut(waiting_columns);

        for coset in 0..domain.blowup {
            let forward = Forward::new(machine.isa, domain.shift(height, coset), twiddles);
            let tasks =
                values.par_iter_mut().zip(&polynomials).with_min_len(columns_per_task(height));
            tasks.for_each(|(values, polynomial)| forward.evaluate(polynomial, values));

            let waiting = waiting.iter_mut().map(|column| &mut column[..height / points_per_leaf]);
            let bands = bands(waiting.chain(upper.bottom()), BAND).into_par_iter().enumerate();
            bands.for_each_init(Vec::new, |scratch, (index, mut waiting)| {
                let (start, len) =
                    (index * BAND * points_per_leaf, waiting[0].len() * points_per_leaf);
                let values: Vec<&[u64]> = values.iter().map(|v| &v[start..start + len]).collect();
                let leaves = leaf_columns(values, points_per_leaf, scratch);
                absorb(hasher, &leaves, coset, &mut waiting);
            });
        }
        upper.build(hasher, 1);
        Self { polynomials, domain, points_per_leaf, upper }
    }

    pub fn root(&self) -> Digest {
        self.upper.node(1)
    }

    pub fn height(&self) -> usize {
        self.polynomials[0].len()
    }

    /// The openings of some leaves, in the same order.
    pub fn open(&self, machine: &mut Machine, leaves: &[usize]) -> Vec<Opening> {
        let (rows, cosets) = (self.height() / self.points_per_leaf, self.domain.blowup);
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
                leaf: lower.node(lower.width + position),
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
        let (isa, height, points) = (machine.isa, self.height(), self.points_per_leaf);
        let blowup = self.domain.blowup;
        let positions: Vec<usize> = positions.flat_map(|p| p * points..(p + 1) * points).collect();
        let mut values = vec![vec![0; blowup * positions.len()]; self.polynomials.len()];
        let cosets = bands(values.iter_mut().map(Vec::as_mut_slice), positions.len());
        let mut scratch = machine.workspace.columns(2 * blowup, height);
        let tasks = cosets.into_par_iter().zip(scratch.par_chunks_mut(2)).enumerate();
        tasks.for_each(|(index, (wanted, scratch))| {
            let [twiddles, all] = scratch else { unreachable!("chunks of two") };
            let shift = self.domain.shift(height, reverse(index, blowup));
            let forward = Forward::new(isa, shift, twiddles);
            for (wanted, polynomial) in wanted.into_iter().zip(&self.polynomials) {
                forward.evaluate_at(polynomial, all, &positions);
                wanted
                    .iter_mut()
                    .zip(&positions)
                    .for_each(|(cell, &position)| *cell = all[position]);
            }
        });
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

/// Levels of digests. One of `width` nodes occupies `width..2 * width`, in bit-reversed order, so
/// that its first half are left children and its second half their siblings.
struct Tree {
    words: Vec<Buffer>,
    width: usize,
}

impl Tree {
    fn new(hasher: RowHasher, width: usize) -> Self {
        Self { words: zeroed_columns(hasher.digest_words(), 2 * width), width }
    }

    fn bottom(&mut self) -> impl Iterator<Item = &mut [u64]> {
        self.words.iter_mut().map(|column| &mut column[self.width..])
    }

    /// Computes the levels above the bottom, up to the one of `top` nodes.
    fn build(&mut self, hasher: RowHasher, top: usize) {
        let mut width = self.width;
        while width > top {
            let halves =
                self.words.iter_mut().map(|column| column[..2 * width].split_at_mut(width));
            let (above, level): (Vec<_>, Vec<_>) = halves.unzip();
            width /= 2;
            let parents = bands(above.into_iter().map(|column| &mut column[width..]), BAND);
            parents.into_par_iter().enumerate().for_each(|(index, mut parents)| {
                let (start, len) = (index * BAND, parents[0].len());
                let side = |from: usize| level.iter().map(move |column| &column[from..from + len]);
                let children: Vec<&[u64]> = side(start).chain(side(width + start)).collect();
                hasher.merge(&children, &mut parents);
            });
        }
    }

    fn node(&self, index: usize) -> Digest {
        std::array::from_fn(|i| self.words.get(i).map_or(0, |column| column[index]))
    }

    /// The siblings of a bottom node and its ancestors, below the level of `top` nodes.
    fn siblings(&self, position: usize, top: usize) -> impl Iterator<Item = Digest> {
        let widths = std::iter::successors(Some(self.width), |width| Some(width / 2));
        let widths = widths.take_while(move |&width| width > top);
        widths.map(move |width| self.node(width + (position + width / 2) % width))
    }
}
