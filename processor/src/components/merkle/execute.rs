//! What `MPVERIFY` and `MRUPDATE` do.

use septet_core::{Felt, FieldElement, Word, rpo};

use crate::{
    Advice, Fault, Observer, Window,
    field::{element_cells, elements_at},
    operands::set,
};

/// Checks `[NODE, depth, index, ROOT]`, and returns the siblings that connect them.
pub(crate) fn verify_path(
    cells: &Window,
    code: u32,
    advice: &Advice,
    observer: &mut impl Observer,
) -> Result<Vec<Word>, Fault> {
    let (node, depth, index, root) =
        (elements_at(cells, 0), cells[4], cells[5], elements_at(cells, 6));
    if depth == 0 {
        return Err(Fault::MerkleDepth(depth));
    }
    // The store is the host's word, so hash the path instead of comparing with the stored node.
    let (_, siblings) = advice.open(root, depth, index)?;
    if climb(node, index, &siblings, |left, right| rpo::merge(left, right, Felt::ZERO)) != root {
        return Err(Fault::MerklePath { root: root.into(), node: node.into(), index, code });
    }
    observer.merkle_path(&siblings);
    Ok(siblings)
}

/// `[OLD, depth, index, ROOT, NEW] -> [NEW_ROOT, ..]`. The store keeps both trees.
pub(crate) fn update_root(
    cells: &mut Window,
    advice: &mut Advice,
    observer: &mut impl Observer,
) -> Result<(), Fault> {
    let siblings = verify_path(cells, 0, advice, observer)?;
    let root = climb(elements_at(cells, 10), cells[5], &siblings, |l, r| advice.merge(l, r));
    advice.check_room(0)?;
    set(cells, 0, element_cells(root));
    Ok(())
}

/// The root above `node`.
fn climb(
    node: Word,
    index: u64,
    siblings: &[Word],
    mut merge: impl FnMut(Word, Word) -> Word,
) -> Word {
    siblings.iter().enumerate().fold(node, |node, (level, &sibling)| match index >> level & 1 {
        0 => merge(node, sibling),
        _ => merge(sibling, node),
    })
}
