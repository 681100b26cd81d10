use septet_core::{DebugRequest, Digest, FieldElement, Injector, MODULUS, Opcode::*, rpo};

use super::*;
use crate::{
    Advice, Fault, Host, HostError, State,
    field::element_cells,
    merkle::{InnerNodeInfo, MerkleTree, smt::Smt},
};

fn word(first: u64) -> Word {
    std::array::from_fn(|i| Felt::new(first + i as u64))
}

fn tree(leaves: [u64; 4]) -> MerkleTree {
    MerkleTree::new(leaves.map(|leaf| word(leaf).into())).unwrap()
}

fn with_tree(tree: &MerkleTree) -> AdviceInputs {
    AdviceInputs::default().with_merkle_nodes(tree.inner_nodes())
}

/// `[NODE, depth, index, ROOT]`
fn place(node: Word, depth: u64, index: u64, root: Word) -> Vec<u64> {
    [&element_cells(node)[..], &[depth, index], &element_cells(root)].concat()
}

/// The advice after some injectors.
fn inject(
    injectors: &[Injector],
    cells: &[u64],
    advice: AdviceInputs,
) -> Result<Advice, ExecutionError> {
    let decorators: Vec<_> = injectors.iter().copied().map(Decorator::Advice).collect();
    let program = straight(&decorators, &[]);
    let mut machine = start(&program, cells, advice, Limits::default());
    machine.run(&mut (), &mut ()).map(|_| machine.advice().clone())
}

fn hint(
    injector: Injector,
    cells: &[u64],
    advice: AdviceInputs,
) -> Result<Vec<u64>, ExecutionError> {
    Ok(inject(&[injector], cells, advice)?.stack().map(|element| element.as_int()).collect())
}

#[test]
fn advice_is_read_in_the_order_given() {
    let advice = AdviceInputs::default().with_stack((1..=5).map(Felt::new));
    let stack = run_with(&straight(&[], &ops([AdvPopW, AdvPop])), &[], advice).unwrap();
    assert_eq!(stack, [5, 4, 3, 2, 1]);
}

#[test]
fn arithmetic_hints_are_right() {
    let none = AdviceInputs::default;
    let cases: &[(Injector, &[u64], &[u64])] = &[
        (Injector::U64Div, &[0, 2, 7, 9], &[(1 << 31) + 4, 3, 1, 0]),
        (Injector::Ext2Inv, &[0, 2], &[MODULUS.div_ceil(2), 0]),
        (Injector::U32Clz, &[8], &[28]),
        (Injector::U32Ctz, &[0], &[32]),
        (Injector::U32Clo, &[0xe000_0001], &[3]),
        (Injector::U32Cto, &[0xe000_0001], &[1]),
        (Injector::ILog2, &[MODULUS - 1], &[63]),
    ];
    for &(injector, cells, expected) in cases {
        assert_eq!(hint(injector, cells, none()).unwrap(), expected, "{injector:?}");
    }
    assert_fault!(hint(Injector::U64Div, &[], none()), Fault::DivisionByZero);
    assert_fault!(hint(Injector::U64Div, &[1 << 32], none()), Fault::NotU32 { .. });
    assert_fault!(hint(Injector::Ext2Inv, &[], none()), Fault::DivisionByZero);
    assert_fault!(hint(Injector::ILog2, &[], none()), Fault::LogarithmOfZero);
    assert_fault!(hint(Injector::U32Clz, &[1 << 32], none()), Fault::NotU32 { .. });
}

#[test]
fn memory_can_be_interpolated_and_mapped() {
    let after_store = |injector, cells: &[u64]| {
        let mut builder = Builder::default();
        let store = builder.span(&ops([MStoreW, Drop, Drop, Drop, Drop]));
        let request = builder.decorated_span(&[Decorator::Advice(injector)], &[]);
        let program = builder.finish(Node::Join(store, request));
        let cells = [&[9, 2, 3, 8, 7], cells].concat();
        let mut machine = start(&program, &cells, AdviceInputs::default(), Limits::default());
        machine.run(&mut (), &mut ()).map(|_| machine.advice().clone())
    };
    // The line with the values (7, 8) at 1 and (3, 2) at -1.
    let advice = after_store(Injector::Ext2Intt, &[2, 2, 9]).unwrap();
    assert_eq!(advice.stack().collect::<Vec<_>>(), [5, 5, 2, 3].map(Felt::new));
    for cells in [[1, 3, 9], [0, 2, 9], [3, 2, 9], [1, 1 << 32, 9], [1, 4, 9], [1, 1 << 31, 0]] {
        assert_fault!(after_store(Injector::Ext2Intt, &cells), Fault::Injector(_));
    }

    let advice = after_store(Injector::MemToMap, &[0, 0, 0, 0, 9, 11]).unwrap();
    assert_eq!(advice.get(Digest::ZERO).unwrap(), [7, 8, 3, 2, 0, 0, 0, 0].map(Felt::new));
    assert_fault!(after_store(Injector::MemToMap, &[0, 0, 0, 0, 2, 1]), Fault::MemoryRange(2, 1));
    assert_fault!(after_store(Injector::MemToMap, &[0, 0, 0, 0, 0, 1 << 31]), Fault::Limit { .. });
}

#[test]
fn the_map_is_written_and_read_by_key() {
    let cells = [8, 7, 6, 5, 4, 3, 2, 1];
    let key = rpo::merge(word(1), word(5), Felt::ZERO).into();
    for injector in [Injector::HdwordToMap { domain: Felt::ZERO }, Injector::HpermToMap] {
        let advice = inject(&[injector], &cells, AdviceInputs::default()).unwrap();
        assert_eq!(advice.get(key).unwrap(), [word(1), word(5)].concat());
    }
    let advice = || AdviceInputs::default().with_map([(word(1).into(), word(20).to_vec())]);
    let read = |include_len, key_offset| {
        hint(Injector::MapValueToStack { include_len, key_offset }, &cells, advice())
    };
    assert_eq!(read(false, 4).unwrap(), [20, 21, 22, 23]);
    assert_eq!(read(true, 4).unwrap(), [4, 20, 21, 22, 23]);
    assert_fault!(read(false, 0), Fault::AdviceKey(_));
    assert_fault!(read(false, 13), Fault::Injector(_));
}

#[test]
fn a_merkle_update_gives_the_new_tree() {
    let (old, new) = (tree([10, 20, 30, 40]), tree([10, 20, 50, 40]));
    let cells = [place(word(30), 2, 2, *old.root()), element_cells(word(50)).to_vec()].concat();
    let program = straight(&[], &ops([MpVerify, MrUpdate]));
    let mut machine = start(&program, &cells, with_tree(&old), Limits::default());
    let mut recorder = Recorder::default();
    let stack = machine.run(&mut (), &mut recorder).unwrap().values();
    assert_eq!((&stack[..4], &stack[4..14]), (&element_cells(*new.root())[..], &cells[4..]));
    let siblings = vec![word(40), rpo::merge(word(10), word(20), Felt::ZERO)];
    assert_eq!(recorder.paths, [siblings.clone(), siblings]);
    assert_eq!(machine.advice().open(*new.root(), 2, 2).unwrap().0, word(50));
}

#[test]
fn merkle_operands_are_checked() {
    let tree = tree([10, 20, 30, 40]);
    let root = *tree.root();
    for opcode in [MpVerify, MrUpdate] {
        let open =
            |cells: Vec<u64>| run_with(&straight(&[], &ops([opcode])), &cells, with_tree(&tree));
        assert_fault!(open(place(word(20), 2, 0, root)), Fault::MerklePath { .. });
        assert_fault!(open(place(root, 0, 0, root)), Fault::MerkleDepth(0));
        assert_fault!(open(place(word(10), 65, 0, root)), Fault::MerkleDepth(65));
        assert_fault!(open(place(word(10), 258, 0, root)), Fault::MerkleDepth(258));
        assert_fault!(open(place(word(10), 2, 4, root)), Fault::MerkleIndex { .. });
        assert_fault!(open(place(word(10), 3, 0, root)), Fault::MerkleNode { .. });
    }
}

#[test]
fn a_store_that_lies_is_caught() {
    let [value, left, right] = [1, 10, 20].map(|first| word(first).into());
    let advice = AdviceInputs::default().with_merkle_nodes([InnerNodeInfo { value, left, right }]);
    let result =
        run_with(&straight(&[], &ops([MpVerify])), &place(word(10), 1, 0, word(1)), advice);
    assert_fault!(result, Fault::MerklePath { .. });
}

#[test]
fn trees_are_merged_and_read() {
    let advice =
        inject(&[Injector::MerkleNodeMerge], &[8, 7, 6, 5, 4, 3, 2, 1], Default::default());
    let advice = AdviceInputs::default().with_merkle_nodes(advice.unwrap().store().inner_nodes());
    let root = element_cells(rpo::merge(word(1), word(5), Felt::ZERO));
    let node = hint(Injector::MerkleNodeToStack, &[&[1, 1], &root[..]].concat(), advice);
    assert_eq!(node.unwrap(), [5, 6, 7, 8]);
}

#[test]
fn a_new_merkle_node_counts_as_24_elements() {
    let program = straight(&[Decorator::Advice(Injector::MerkleNodeMerge)], &[]);
    let run_within = |advice_elements| {
        let limits = Limits { advice_elements, ..Limits::default() };
        start(&program, &[1], AdviceInputs::default(), limits).run(&mut (), &mut ())
    };
    assert!(run_within(24).is_ok());
    assert_fault!(run_within(23), Fault::Limit { limit: 23, .. });
}

#[test]
fn every_decorator_counts_its_work() {
    use Injector::*;
    let smt = Smt::with_entries([(word(1).into(), word(20).into())]).unwrap();
    let (root, leaf) = (element_cells(*smt.root()), *smt.get_leaf(&word(1).into()).hash());
    let advice = AdviceInputs::default().with_merkle_nodes(smt.inner_nodes());
    let advice = advice.with_map([(leaf.into(), [word(1), word(20)].concat())]);
    let map_value = MapValueToStack { include_len: false, key_offset: 0 };
    let table: [(Injector, &[u64], u64); 11] = [
        (U32Clz, &[], 0),
        (Ext2Inv, &[1], 16),
        (MerkleNodeMerge, &[], 256),
        (HdwordToMap { domain: Felt::ZERO }, &[], 256),
        (HpermToMap, &[], 256),
        (MemToMap, &[0, 0, 0, 0, 5, 105], 400),
        (map_value, &element_cells(leaf), 8),
        (MerkleNodeToStack, &[&[3, 0], &root[..]].concat(), 24),
        (SmtPeek, &[element_cells(word(1)), root].concat(), 520),
        // These two find no operands, and the host answers for them.
        (ModularSqrt, &[], 64),
        (FalconSignature, &[], 1 << 20),
    ];
    for (injector, cells, steps) in table {
        let program = straight(&[Decorator::Advice(injector); 2], &[]);
        let run_within = |hint_steps| {
            let limits = Limits { hint_steps, ..Limits::default() };
            start(&program, cells, advice.clone(), limits).run(&mut Meddler::default(), &mut ())
        };
        assert!(run_within(2 * steps + 2).is_ok(), "{injector:?}");
        assert_fault!(run_within(2 * steps + 1), Fault::Limit { resource: "hint steps", .. });
    }
}

#[test]
fn an_interpolation_counts_its_work_whatever_it_yields() {
    let mut builder = Builder::default();
    let stores: Vec<_> = (0..4).flat_map(|at| [push(at), MStoreW.into()]).collect();
    let fill = builder.span(&stores);
    let hint = builder.decorated_span(&[Decorator::Advice(Injector::Ext2Intt)], &[]);
    let program = builder.finish(Node::Join(fill, hint));
    let run_within = |hint_steps| {
        let limits = Limits { hint_steps, ..Limits::default() };
        start(&program, &[1, 8, 0], AdviceInputs::default(), limits).run(&mut (), &mut ())
    };
    assert!(run_within(45).is_ok());
    assert_fault!(run_within(44), Fault::Limit { resource: "hint steps", .. });
}

#[test]
fn a_sparse_tree_can_be_peeked_at() {
    let key = [1, 2, 3, MODULUS - 1].map(Felt::new);
    let smt = Smt::with_entries([(key.into(), word(20).into())]).unwrap();
    let leaf = *smt.get_leaf(&key.into()).hash();
    let peek = |wanted: Word| {
        let advice = AdviceInputs::default().with_merkle_nodes(smt.inner_nodes());
        let advice = advice.with_map([(leaf.into(), [key, word(20)].concat())]);
        hint(Injector::SmtPeek, &[wanted, *smt.root()].map(element_cells).concat(), advice).unwrap()
    };
    assert_eq!(peek(key), [20, 21, 22, 23]);
    assert_eq!(peek(word(1)), [0; 4]);
    assert_eq!(peek([9, 2, 3, MODULUS - 1].map(Felt::new)), [0; 4]);
}

#[derive(Default)]
struct Meddler {
    log: Vec<String>,
}

impl Host for Meddler {
    fn event(&mut self, id: u32, state: &State, advice: &mut Advice) -> Result<(), HostError> {
        advice.push(&[Felt::new(state.window()[0] + 1)]);
        if id == 0 { Err("no such event".into()) } else { Ok(()) }
    }

    fn trace(&mut self, id: u32, state: &State) {
        self.log.push(format!("trace {id} at {}", state.clock()));
    }

    fn debug(&mut self, request: DebugRequest, _: &State) {
        self.log.push(format!("{request:?}"));
    }

    fn hint(
        &mut self,
        _: Injector,
        _: &State,
        _: Result<Vec<Felt>, Fault>,
    ) -> Result<Vec<Felt>, Fault> {
        Ok(vec![Felt::new(99)])
    }
}

#[test]
fn a_host_answers_each_decorator_once() {
    let decorators = [
        Decorator::Trace(3),
        Decorator::Event(1),
        Decorator::Advice(Injector::ILog2),
        Decorator::Debug(DebugRequest::Stack),
    ];
    let program = straight(&decorators, &ops([AdvPop, AdvPop]));
    let mut machine = start(&program, &[0], AdviceInputs::default(), Limits::default());
    let mut host = Meddler::default();
    while !machine.is_done() {
        machine.step(&mut host, &mut ()).unwrap();
    }
    assert_eq!(machine.state().window()[..2], [1, 99]);
    assert_eq!(host.log, ["trace 3 at 1", "Stack"]);
}

#[test]
fn a_host_can_end_a_run_but_not_flood_it() {
    let run_events = |ids: &[u32]| {
        let events: Vec<_> = ids.iter().copied().map(Decorator::Event).collect();
        let program = straight(&events, &[]);
        let limits = Limits { advice_elements: 2, ..Limits::default() };
        let advice = AdviceInputs::default().with_stack([Felt::ONE; 5]);
        start(&program, &[], advice, limits).run(&mut Meddler::default(), &mut ())
    };
    assert!(run_events(&[1, 1]).is_ok());
    assert_fault!(run_events(&[1, 1, 1]), Fault::Limit { limit: 2, .. });
    assert_fault!(run_events(&[0]), Fault::Host(_));
}
