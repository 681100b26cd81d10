//! Writes `docs/constraints.md` from the circuits.

use std::{collections::BTreeMap, env, fs, iter, path::Path};

use septet_air::{
    circuit::{Circuit, DEGREES, Edge, Expr, Node, NodeId},
    components::{Component, cpu},
};
use septet_core::{Digest, Felt, MODULUS, Opcode, rpo};
use septet_kit::{circuit, family, lowered};

/// The most characters in a formula that is shown.
const LONGEST_FORMULA: usize = 110;

const INTRODUCTION: &str = "# Constraints

Generated from the circuits by `SEPTET_BLESS=1 cargo test --workspace --test machine reference`.

Each formula is zero on every row but the last. `x'` is the next row's `x`, and `ADD` is the flag of
that operation. A family shows its first member. For a formula that is too long to show, read the
component in `air/src/components/`. A positive multiplicity puts a message on the bus.

A fingerprint hashes the width, the periodic and carried columns, the pins, the tags, and the value
of every polynomial at a fixed pseudorandom point. Names and the order of arithmetic do not count.
A table of a lower degree adds helper columns, each with a rule that ties it to what it stands for.
";

fn hash(elements: &[Felt]) -> [Felt; 12] {
    let mut state = [Felt::new(elements.len() as u64); 12];
    for chunk in elements.chunks(8) {
        state[rpo::RATE][..chunk.len()].copy_from_slice(chunk);
        state = rpo::permute(state);
    }
    state
}

/// The value of each node at a fixed point, which tells polynomials apart.
fn sample(circuit: &Circuit) -> Vec<Felt> {
    let point = |seed: u64, count: usize| -> Vec<Felt> {
        let states = iter::successors(Some(hash(&[Felt::new(seed)])), |&s| Some(rpo::permute(s)));
        states.flatten().take(count).collect()
    };
    let width = circuit.columns.len();
    circuit.graph.evaluate(&point(0, width), &point(1, width), &point(2, circuit.periodic.len()))
}

fn fingerprint(circuit: &Circuit) -> Digest {
    let values = sample(circuit);
    let number = |number: usize| Felt::new(number as u64);
    let mut elements = vec![number(circuit.columns.len())];
    let mut list = |kind: usize, items: Vec<Felt>| {
        elements.extend([number(kind), number(items.len())].into_iter().chain(items));
    };
    list(0, circuit.constraints.iter().map(|rule| values[rule.node]).collect());
    list(1, circuit.carried.iter().copied().map(number).collect());
    circuit.periodic.iter().for_each(|period| list(2, period.clone()));
    for pin in &circuit.pins {
        list(3, vec![number(pin.edge as usize), number(pin.column), pin.value]);
    }
    for each in &circuit.interactions {
        let nodes = iter::once(&each.multiplicity).chain(&each.fields).map(|&node| values[node]);
        list(4, iter::once(number(each.tag.id().into())).chain(nodes).collect());
    }
    rpo::digest(&hash(&elements)).into()
}

/// The name of each operation, by the sampled value of its flag in the core.
fn flag_names() -> BTreeMap<u64, String> {
    let flags = Circuit::record(|air| {
        let flags = cpu::Flags::new(air.columns::<cpu::Row<Expr>>().now.op);
        Opcode::ALL.iter().for_each(|&opcode| air.zero(opcode.name(), flags.of(opcode)));
    });
    let values = sample(&flags);
    flags.constraints.into_iter().map(|flag| (values[flag.node].as_int(), flag.name)).collect()
}

/// A name without its component.
fn local(name: &str) -> &str {
    name.split_once(['.', '/']).map_or(name, |(_, rest)| rest)
}

/// The text of each node, if it is short.
fn formulas(circuit: &Circuit) -> Vec<Option<String>> {
    let (flags, values) = (flag_names(), sample(circuit));
    let nodes = circuit.graph.nodes();
    let flag = |id: NodeId| flags.get(&values[id].as_int());
    let column = |index: usize| local(&circuit.columns[index]).trim_start_matches("state.");
    let mut texts: Vec<Option<String>> = Vec::new();
    for (id, &node) in nodes.iter().enumerate() {
        let tight = |id: NodeId| {
            let is_sum = matches!(nodes[id], Node::Add(..) | Node::Sub(..)) && flag(id).is_none();
            texts[id].clone().map(|text| if is_sum { format!("({text})") } else { text })
        };
        let join = |a: Option<String>, sign: &str, b: Option<String>| Some(a? + sign + &b?);
        let text = flag(id).cloned().or_else(|| match node {
            Node::Constant(value) if value > MODULUS / 2 => Some(format!("-{}", MODULUS - value)),
            Node::Constant(value) => Some(value.to_string()),
            Node::Now(index) => Some(column(index).into()),
            Node::Next(index) => Some(format!("{}'", column(index))),
            Node::Periodic(index) => Some(format!("periodic[{index}]")),
            Node::Add(a, b) => join(texts[a].clone(), " + ", texts[b].clone()),
            Node::Sub(a, b) if nodes[a] == Node::Constant(0) => tight(b).map(|b| format!("-{b}")),
            Node::Sub(a, b) => join(texts[a].clone(), " - ", tight(b)),
            Node::Mul(a, b) => join(tight(a), " * ", tight(b)),
        });
        texts.push(text.filter(|text| text.len() <= LONGEST_FORMULA));
    }
    texts
}

/// The items with each key, in order of first appearance.
fn grouped<T>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> String,
) -> Vec<(String, Vec<T>)> {
    let mut groups: Vec<(String, Vec<T>)> = Vec::new();
    for item in items {
        let name = key(&item);
        match groups.iter_mut().find(|(known, _)| *known == name) {
            Some((_, members)) => members.push(item),
            None => groups.push((name, vec![item])),
        }
    }
    groups
}

/// Columns, with each array as one entry.
fn column_list<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let shape = |name: &&String| -> String {
        local(name).split(['[', ']']).step_by(2).collect::<Vec<_>>().join("[]")
    };
    let entry = |(shape, members): (String, Vec<&String>)| match members.len() {
        1 => format!("`{shape}`"),
        count => format!("`{shape}` ({count})"),
    };
    grouped(names, shape).into_iter().map(entry).collect::<Vec<_>>().join(", ")
}

fn table(heading: &[&str], rows: impl IntoIterator<Item = String>) -> String {
    let rows: String = rows.into_iter().map(|row| format!("| {row} |\n")).collect();
    if rows.is_empty() {
        return rows;
    }
    format!("\n| {} |\n|{}\n{rows}", heading.join(" | "), " --- |".repeat(heading.len()))
}

fn section(component: Component) -> String {
    let circuit = circuit(component);
    let texts = formulas(circuit);
    let formula = |id: NodeId| texts[id].as_ref().map_or("long".into(), |text| format!("`{text}`"));
    let name = |name: &str| local(family(name)).to_owned();

    let mut text = format!("\n## {}\n\n", component.name());
    text += &format!("Id {}, fingerprint `{}`.\n\n", component.id(), fingerprint(circuit));
    text += &format!("{} columns: {}.\n", circuit.columns.len(), column_list(&circuit.columns));
    if !circuit.carried.is_empty() {
        let carried = circuit.carried.iter().map(|&column| &circuit.columns[column]);
        text += &format!("\nCarried: {}.\n", column_list(carried));
    }
    if !circuit.periodic.is_empty() {
        let periods: Vec<usize> = circuit.periodic.iter().map(Vec::len).collect();
        text += &format!("\nPeriodic columns, by period: {periods:?}.\n");
    }

    let forms = lowered(component).iter().zip(DEGREES).map(|(table, degree)| {
        let (helpers, bus) = (table.circuit.helpers.len(), table.bus_columns.len());
        format!("{degree} | {helpers} | {bus} | `{}`", fingerprint(&table.circuit))
    });
    text += &table(&["At degree", "Helpers", "Bus columns", "Fingerprint"], forms);

    let families = grouped(&circuit.constraints, |rule| name(&rule.name));
    let constraints = families.iter().map(|(name, rules)| {
        let degree = rules.iter().map(|rule| circuit.graph.degree(rule.node)).fold(0, usize::max);
        format!("`{name}` | {} | {degree} | {}", rules.len(), formula(rules[0].node))
    });
    text += &table(&["Constraint", "Count", "Degree", "Formula"], constraints);

    let pins = circuit.pins.iter().map(|pin| {
        let row = if pin.edge == Edge::First { "first" } else { "last" };
        let column = local(&circuit.columns[pin.column]);
        format!("`{}` | {row} | `{column}` | {}", local(&pin.name), pin.value)
    });
    text += &table(&["Pin", "Row", "Column", "Value"], pins);

    let families = grouped(&circuit.interactions, |each| name(&each.name));
    let interactions = families.iter().map(|(name, members)| {
        let (tag, times) = (members[0].tag, formula(members[0].multiplicity));
        format!("`{name}` | {} | `{tag:?}` | {times}", members.len())
    });
    text + &table(&["Interaction", "Count", "Message", "Multiplicity"], interactions)
}

#[test]
fn the_constraint_reference_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/constraints.md");
    let sections = Component::ALL.iter().map(|&component| section(component));
    let page: String = iter::once(INTRODUCTION.to_owned()).chain(sections).collect();
    if env::var_os("SEPTET_BLESS").is_some_and(|value| value == "1") {
        fs::write(&path, &page).unwrap();
    }
    let is_current = fs::read_to_string(path).is_ok_and(|found| found == page);
    assert!(is_current, "docs/constraints.md is stale: run this test with SEPTET_BLESS=1");
}

/// Stored proofs depend on these.
#[test]
fn every_component_keeps_its_released_fingerprint() {
    let line = |component: Component| {
        let released = Circuit::record(|air| component.constrain_in_format_1(air));
        format!("{} {} {}\n", fingerprint(&released), component.id(), component.name())
    };
    // No release has the later components yet, so only the reference pins those.
    let released = (0..=Component::Spread.id()).filter_map(Component::from_id);
    let lines: String = released.map(line).collect();
    assert_eq!(lines, include_str!("../../fixtures/fingerprints.txt"));
}

#[test]
fn a_fingerprint_follows_the_polynomials_and_not_their_nodes() {
    let of = |rule: for<'a> fn([Expr<'a>; 2]) -> Expr<'a>| {
        fingerprint(&Circuit::record(|air| air.zero("rule", rule(air.columns::<[Expr; 2]>().now))))
    };
    assert_eq!(of(|[a, b]| a * (b + 1)), of(|[a, b]| b * a + a));
    assert_ne!(of(|[a, b]| a * (b + 1)), of(|[a, b]| b * a + b));
}
