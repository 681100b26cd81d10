use crate::{
    Limits, Source,
    syntax::{ItemKind, parse},
};

const MODULE: &str = "\
#! The module.
#! More.

use.a::b # plain

#! Stale.

#! Doubles.
#!
#!   [a] -> [2a]
export.double.2
    if.true mul . 2 else nop end
end
proc.hidden nop end
#! Borrowed.
export.b::c->d
";

#[test]
fn the_tree_keeps_docs_exports_comments_and_spans() {
    let source = Source::from(MODULE);
    let module = parse(&source, &Limits::default()).unwrap();
    assert_eq!(module.docs.as_deref(), Some("The module.\nMore."));
    let exports: Vec<_> =
        module.exports().map(|(name, item)| (name, item.docs.as_deref())).collect();
    assert_eq!(exports, [("double", Some("Doubles.\n\n  [a] -> [2a]")), ("d", Some("Borrowed."))]);
    assert_eq!(module.comments.len(), 8);
    assert_eq!(&MODULE[module.comments[2].range()], "# plain");
    assert_eq!(&MODULE[module.items[0].span.range()], "use.a::b");

    let ItemKind::Procedure(double) = &module.items[1].kind else { panic!("not a procedure") };
    let body: Vec<_> =
        double.body.iter().map(|statement| &MODULE[statement.span.range()]).collect();
    assert_eq!((double.locals, body), (2, vec!["if.true", "mul . 2", "else", "nop", "end"]));
}
