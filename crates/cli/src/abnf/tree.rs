//! Writes a parse tree, as JSON or as a drawing.

use std::io::{self, Write};

use normative_abnf::{Node, Tree};

/// Writes on one line what the tree's `Serialize` would. Most of that is the same few keys and
/// rule names, which are quoted here only once.
pub(super) fn write_json(tree: &Tree<'_>, output: &mut impl Write) -> io::Result<()> {
    let openings: Vec<String> = (tree.grammar().rules())
        .map(|rule| {
            format!(
                r#"{{"rule":{},"start":"#,
                serde_json::Value::from(rule.name())
            )
        })
        .collect();
    let mut digits = itoa::Buffer::new();
    // For each open node, the index of its last descendant.
    let mut open = Vec::new();
    for (index, node) in tree.nodes().enumerate() {
        if node.is_leaf() && node.text().len() != node.bytes().len() {
            serde_json::to_writer(&mut *output, &node)?;
        } else {
            output.write_all(openings[node.rule().index()].as_bytes())?;
            output.write_all(digits.format(node.span().start).as_bytes())?;
            output.write_all(br#","end":"#)?;
            output.write_all(digits.format(node.span().end).as_bytes())?;
            if !node.is_leaf() {
                output.write_all(br#","children":["#)?;
                open.push(index + node.descendants().len());
                continue;
            }
            output.write_all(br#","text":"#)?;
            serde_json::to_writer(&mut *output, node.text())?;
            output.write_all(b"}")?;
        }
        while open.pop_if(|last| *last == index).is_some() {
            output.write_all(b"]}")?;
        }
        output.write_all(if open.is_empty() { b"\n" } else { b"," })?;
    }
    Ok(())
}

pub(super) fn draw(root: Node<'_, '_>, output: &mut impl Write) -> io::Result<()> {
    /// Below this depth, lines are not indented further, or the drawing would be quadratic.
    const DEEPEST_INDENT: usize = 200;
    draw_node(root, output)?;
    let mut open = vec![root.children().peekable()];
    while let Some(siblings) = open.last_mut() {
        let Some(node) = siblings.next() else {
            open.pop();
            continue;
        };
        let branch = if siblings.peek().is_some() {
            "├─ "
        } else {
            "└─ "
        };
        let depth = open.len() - 1;
        for outer in &mut open[..depth.min(DEEPEST_INDENT)] {
            output.write_all(
                if outer.peek().is_some() {
                    "│  "
                } else {
                    "   "
                }
                .as_bytes(),
            )?;
        }
        if depth > DEEPEST_INDENT {
            write!(output, "(depth {}) ", depth + 1)?;
        }
        output.write_all(branch.as_bytes())?;
        draw_node(node, output)?;
        open.push(node.children().peekable());
    }
    Ok(())
}

fn draw_node(node: Node<'_, '_>, output: &mut impl Write) -> io::Result<()> {
    write!(output, "{} {:?}", node.name(), node.span().range())?;
    match str::from_utf8(node.bytes()) {
        _ if !node.is_leaf() => writeln!(output),
        Ok(text) => writeln!(output, " {text:?}"),
        Err(_) => writeln!(output, " \"{}\"", node.bytes().escape_ascii()),
    }
}
