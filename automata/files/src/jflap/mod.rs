//! JFLAP's XML: versions 4 to 7, and the different layout of version 8.

mod strings;

use kanren_automata_core::collections::{CollectVec, Map, Numbering, PushAll};
use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};
use kanren_automata_core::{StateId, SymbolId};

use super::Span;
use super::diagram::{Diagram, Marks, Name};
use super::xml::{Document, Element};

pub(super) fn read(text: &str) -> Result<Diagram> {
    let document = Document::parse(text)?;
    let root = document.root();
    if root.name() != "structure" {
        return Err(Diagnostic::at(
            root.tag(),
            "this XML is not JFLAP's, whose root is `<structure>`; use a JFLAP file",
        ));
    }
    let opening = root.tag().clone();
    let mut reader = Reader {
        diagram: Diagram::new(Marks { start: "make a state initial in JFLAP", accepting: "a final state" }, opening),
        states: Map::default(),
        long_symbols: Numbering::default(),
        meanings: Map::default(),
    };
    if root.attribute("type").is_some() { reader.version_8(root) } else { reader.versions_4_to_7(root) }?;
    Ok(reader.diagram)
}

struct Reader<'a> {
    diagram: Diagram,
    /// By id, since names repeat.
    states: Map<&'a str, StateId>,
    /// Version 8 can declare symbols of several characters.
    long_symbols: Numbering<&'a str>,
    /// The alternative strings of each label seen so far.
    meanings: Map<&'a str, Vec<Vec<SymbolId>>>,
}

impl<'a> Reader<'a> {
    fn versions_4_to_7(&mut self, root: Element<'a>) -> Result<()> {
        let kind = root.required("type")?;
        check_kind(kind.text().trim(), kind.span())?;
        let automaton = root.child("automaton").unwrap_or(root);
        if let Some(block) = automaton.child("block") {
            return Err(Diagnostic::at(block.tag(), "building blocks are not supported; draw their states instead"));
        }
        for state in automaton.children("state") {
            let id =
                state.attribute("id").ok_or_else(|| Diagnostic::at(state.tag(), "this state has no `id`; add one"))?;
            let added = self.add_state(id, state.attribute("name"), state.child("final").is_some(), state.tag())?;
            if state.child("initial").is_some() {
                self.diagram.add_start(added, state.tag());
            }
        }
        for transition in automaton.children("transition") {
            let ends = [transition.required("from")?, transition.required("to")?];
            self.add_transition(ends, transition.child("read"))?;
        }
        Ok(())
    }

    fn version_8(&mut self, mut automaton: Element<'a>) -> Result<()> {
        while matches!(automaton.attribute("type"), Some("editor_panel" | "transition_graph")) {
            automaton = automaton.required("structure")?;
        }
        check_kind(automaton.attribute("type").unwrap_or_default(), automaton.tag())?;
        let items = |part, item| {
            let mut items = Vec::new();
            for structure in automaton.children("structure") {
                if structure.attribute("type") == Some(part) {
                    items.push_all(structure.children(item));
                }
            }
            items.into_iter()
        };
        let finals = items("final_states", "state").map(|state| state.required("id")).collect_results()?;
        let accepting: Numbering<_> = finals.iter().map(|id| id.text().trim()).collect();
        for state in items("state_set", "state") {
            let id = state.required("id")?.text().trim();
            self.add_state(id, state.child("name").map(Element::text), accepting.contains(id), state.tag())?;
        }
        finals.into_iter().try_for_each(|id| self.state(id).map(drop))?;
        for id in items("start_state", "state").filter_map(|state| state.child("id")) {
            self.diagram.add_start(self.state(id)?, id.span());
        }
        self.long_symbols =
            items("input_alph", "symbol").map(Element::text).filter(|it| it.chars().count() > 1).collect();
        for transition in items("transition_set", "fsa_trans") {
            let id = |end| transition.required(end)?.required("id");
            self.add_transition([id("from")?, id("to")?], transition.child("input"))?;
        }
        Ok(())
    }

    fn add_state(&mut self, id: &'a str, name: Option<&str>, accepting: bool, span: &Span) -> Result<StateId> {
        let name = Name::new(name.map_or_else(|| format!("q{id}"), str::to_owned), Some(id.to_owned()));
        let state = self.diagram.add_state(name, accepting).map_err(|error| error.or_at(span))?;
        match self.states.insert(id, state) {
            Some(_) => Err(Diagnostic::at(span, format!("two states have the id {}; change one", quoted(id)))),
            None => Ok(state),
        }
    }

    fn state(&self, id: Element<'_>) -> Result<StateId> {
        let text = id.text().trim();
        let unknown =
            || Diagnostic::at(id.span(), format!("no state has the id {}; add one or mend this", quoted(text)));
        self.states.get(text).copied().ok_or_else(unknown)
    }

    fn add_transition(&mut self, [from, to]: [Element<'a>; 2], label: Option<Element<'a>>) -> Result<()> {
        let (source, target, span) = (self.state(from)?, self.state(to)?, label.unwrap_or(from).span());
        let text = label.map_or("", Element::text);
        // JFLAP cannot put a line break in a label, so an XML formatter did.
        let text = if text.contains(['\n', '\r']) { text.trim() } else { text };
        if !self.meanings.contains_key(text) {
            let meaning = strings::strings(text, &self.long_symbols, span, &mut self.diagram);
            let meaning = meaning.map_err(|error| error.or_at(span))?;
            self.meanings.insert(text, meaning);
        }
        let mut strings = self.meanings[text].iter();
        strings.try_for_each(|string| self.diagram.add_path(source, string, target)).map_err(|error| error.or_at(span))
    }
}

fn check_kind(kind: &str, span: &Span) -> Result<()> {
    let lowercase = kind.to_ascii_lowercase();
    let known = [
        ("pda", "a pushdown automaton"),
        ("turing", "a Turing machine"),
        ("tm", "a Turing machine"),
        ("mealy", "a Mealy machine"),
        ("moore", "a Moore machine"),
        ("grammar", "a grammar"),
    ];
    let what = match lowercase.as_str() {
        "fa" | "fsa" => return Ok(()),
        "re" | "regex" => "a regular expression".to_owned(),
        _ => known
            .iter()
            .find(|(part, _)| lowercase.contains(part))
            .map_or_else(|| format!("of type {}", quoted(kind)), |(_, what)| (*what).to_owned()),
    };
    Err(Diagnostic::at(span, format!("this file is {what}; only a finite automaton can be read, so save one of those")))
}
