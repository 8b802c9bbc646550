//! Rules of ARCHITECTURE.md: no files import each other in a circle, chip families stay in their folder, planning reaches
//! no file and no process, and each crate can be packaged.

use proc_macro2::{TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::{fs, path::Path};
use syn::visit::{self, Visit};
use syn::{Item, UseTree, Visibility};

const FAMILIES: &str = "bsp/src/families/";

/// A path, as its segments. A full one starts with the crate's root file, such as `bsp/src/lib`.
type Name = Vec<String>;

/// What one module says, apart from its comments and tests.
#[derive(Default)]
struct Module {
    file: String,
    children: Vec<syn::ItemMod>,
    defined: BTreeSet<String>,
    /// What each `use` calls a path here. A glob is called `*`.
    aliases: Vec<(String, Name)>,
    /// The paths of private `use` items.
    imported: Vec<Name>,
    /// The paths in the code itself.
    mentioned: Vec<Name>,
    /// Every identifier and literal.
    words: BTreeSet<String>,
}

impl Module {
    fn add_use(&mut self, prefix: &[String], tree: &UseTree, private: bool) {
        let (alias, last) = match tree {
            UseTree::Path(path) => return self.add_use(&join(prefix, &path.ident), &path.tree, private),
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.add_use(prefix, tree, private)),
            UseTree::Name(name) if name.ident == "self" => (prefix[prefix.len() - 1].clone(), "self".to_owned()),
            UseTree::Name(name) => (name.ident.to_string(), name.ident.to_string()),
            UseTree::Rename(name) => (name.rename.to_string(), name.ident.to_string()),
            UseTree::Glob(_) => ("*".to_owned(), "self".to_owned()),
        };
        self.imported.extend(private.then(|| join(prefix, &last)));
        self.aliases.push((alias, join(prefix, &last)));
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        use syn::{ItemConst, ItemEnum, ItemFn, ItemMod, ItemStatic, ItemStruct, ItemTrait, ItemType, Signature};
        let is_test = |attribute: &syn::Attribute| attribute.parse_args::<syn::Ident>().is_ok_and(|it| it == "test");
        match item {
            Item::Mod(child) if child.attrs.iter().any(is_test) => return,
            Item::Mod(child @ ItemMod { ident, .. }) => {
                self.defined.insert(ident.to_string());
                self.children.push(child.clone());
                return self.visit_ident(ident);
            }
            Item::Use(item) => self.add_use(&[], &item.tree, matches!(item.vis, Visibility::Inherited)),
            Item::Const(ItemConst { ident, .. })
            | Item::Enum(ItemEnum { ident, .. })
            | Item::Fn(ItemFn { sig: Signature { ident, .. }, .. })
            | Item::Macro(syn::ItemMacro { ident: Some(ident), .. })
            | Item::Static(ItemStatic { ident, .. })
            | Item::Struct(ItemStruct { ident, .. })
            | Item::Trait(ItemTrait { ident, .. })
            | Item::Type(ItemType { ident, .. }) => self.defined.extend([ident.to_string()]),
            _ => {}
        }
        visit::visit_item(self, item);
    }

    fn visit_attribute(&mut self, attribute: &syn::Attribute) {
        if !attribute.path().is_ident("doc") {
            visit::visit_attribute(self, attribute);
        }
    }

    /// `pub(super)` and `pub(in …)` import nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentioned.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_ident(&mut self, ident: &syn::Ident) {
        self.words.insert(ident.to_string());
    }

    fn visit_lit_str(&mut self, text: &syn::LitStr) {
        self.words.insert(text.value());
    }

    /// The arguments of a macro or an attribute, which `syn` leaves as tokens.
    fn visit_token_stream(&mut self, tokens: &TokenStream) {
        let mut punctuation = String::new();
        for token in tokens.clone() {
            match &token {
                TokenTree::Punct(mark) => punctuation.push(mark.as_char()),
                TokenTree::Group(group) if group.stream().to_string().starts_with("doc =") => {}
                TokenTree::Group(group) => self.visit_token_stream(&group.stream()),
                TokenTree::Literal(literal) => self.words.extend([literal.to_string()]),
                TokenTree::Ident(ident) => {
                    self.visit_ident(ident);
                    match self.mentioned.last_mut() {
                        Some(path) if punctuation == "::" => path.push(ident.to_string()),
                        _ if punctuation == "." => {}
                        _ => self.mentioned.push(vec![ident.to_string()]),
                    }
                }
            }
            if !matches!(token, TokenTree::Punct(_)) {
                punctuation.clear();
            }
        }
    }
}

fn join(prefix: &[String], last: impl ToString) -> Name {
    [prefix, &[last.to_string()]].concat()
}

/// The modules of some crates, by their full names.
struct Source(BTreeMap<Name, Module>);

impl Source {
    fn of_workspace(root: &Path) -> Self {
        let read = |file: &str| fs::read_to_string(root.join(file)).ok();
        let manifest: toml::Table = read("Cargo.toml").expect("a workspace").parse().unwrap();
        let members = manifest["workspace"]["members"].as_array().unwrap();
        let folders = members.iter().map(|member| format!("{}/src", member.as_str().unwrap()));
        Self::new(folders.chain(["src".to_owned()]), &read)
    }

    /// Follows the `mod` items from the `lib.rs` and `main.rs` of each folder.
    fn new(folders: impl IntoIterator<Item = String>, read: &dyn Fn(&str) -> Option<String>) -> Self {
        let parse = |file: String| Some((syn::parse_file(&read(&file)?).expect(&file).items, file));
        let mut modules = BTreeMap::new();
        for folder in folders {
            let roots = ["lib", "main"].map(|root| format!("{folder}/{root}")).into_iter();
            let mut todo = Vec::from_iter(roots.filter_map(|root| Some((parse(format!("{root}.rs"))?, vec![root]))));
            while let Some(((items, file), name)) = todo.pop() {
                let mut module = Module { file, ..Module::default() };
                items.iter().for_each(|item| module.visit_item(item));
                for child in module.children.drain(..) {
                    let name = join(&name, &child.ident);
                    let stem = format!("{folder}/{}", name[1..].join("/"));
                    let inline = child.content.map(|(_, items)| (items, module.file.clone()));
                    let found = inline.or_else(|| parse(format!("{stem}.rs")).or(parse(format!("{stem}/mod.rs"))));
                    todo.push((found.expect(&stem), name));
                }
                modules.insert(name, module);
            }
        }
        Self(modules)
    }

    /// Where `path`, as written in the module `from`, is defined, if in this crate. `busy` ends loops of `use` items.
    fn resolve(&self, from: &Name, path: &[String], busy: &[Name]) -> Option<Name> {
        path.iter().try_fold(from.clone(), |at, segment| {
            let Some(module) = self.0.get(&at) else { return Some(at) };
            let full = join(&at, segment);
            match segment.as_str() {
                "crate" => Some(at[..1].to_vec()),
                "super" => Some(at[..at.len() - 1].to_vec()),
                "self" => Some(at),
                _ if module.defined.contains(segment) => Some(full),
                _ if busy.contains(&full) => None,
                _ => {
                    let busy = [busy, &[full]].concat();
                    let called = |name| module.aliases.iter().filter(move |(alias, _)| alias == name);
                    if let Some((_, path)) = called(segment.as_str()).next() {
                        return self.resolve(&at, path, &busy);
                    }
                    let globs = called("*").filter_map(|(_, path)| self.resolve(&at, path, &busy));
                    let mut globs = globs.filter(|glob| self.0.contains_key(glob));
                    globs.find_map(|glob| self.resolve(&glob, std::slice::from_ref(segment), &busy))
                }
            }
        })
    }

    /// Each file, and the other files of its crate that it imports.
    fn imports(&self) -> BTreeMap<&str, BTreeSet<&str>> {
        let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
        for (name, module) in &self.0 {
            let imported = module.imported.iter().filter_map(|path| self.resolve(name, path, &[]));
            // In code, a lone word that is also a module's name is a variable.
            let mentioned = module.mentioned.iter().filter_map(|path| {
                self.resolve(name, path, &[]).filter(|found| path.len() > 1 || !self.0.contains_key(found))
            });
            let owner = |found: Name| self.0.get(&found).unwrap_or_else(|| &self.0[&found[..found.len() - 1]]);
            let files = imported.chain(mentioned).map(|found| owner(found).file.as_str());
            imports.entry(module.file.as_str()).or_default().extend(files.filter(|file| *file != module.file));
        }
        imports
    }

    /// Each circle, with a line for each of its files that says which of the others it imports.
    fn circles(&self) -> BTreeSet<String> {
        let imports = self.imports();
        let mut reach = imports.clone();
        for via in imports.keys() {
            let onward = reach[via].clone();
            reach.values_mut().filter(|files| files.contains(via)).for_each(|files| files.extend(&onward));
        }
        let circles = reach.iter().filter(|(file, reached)| reached.contains(*file)).map(|(file, reached)| {
            let circle = BTreeSet::from_iter(reached.iter().copied().filter(|other| reach[other].contains(file)));
            circle.iter().map(|file| format!("{file} imports {:?}\n", &imports[file] & &circle)).collect()
        });
        circles.collect()
    }

    /// A line for each file outside the families' folder that names a family or its tools.
    fn strays(&self) -> BTreeSet<String> {
        let folders = self.0.values().filter_map(|module| Some(module.file.strip_prefix(FAMILIES)?.split_once('/')?.0));
        let names = BTreeSet::from_iter(folders.chain(["ice40", "ecp5", "icestorm", "trellis", "icepack", "icebox"]));
        let outside = self.0.values().filter(|module| !module.file.starts_with(FAMILIES));
        let strays = outside.filter_map(|Module { file, words, .. }| {
            let named = |name: &&&str| words.iter().any(|word| word.to_lowercase().contains(**name));
            let named = Vec::from_iter(names.iter().filter(named));
            (!named.is_empty()).then(|| format!("{file} names {named:?}\n"))
        });
        strays.collect()
    }
}

fn workspace() -> Source {
    Source::of_workspace(Path::new(env!("CARGO_MANIFEST_DIR")))
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = Vec::from_iter(workspace().circles());
    assert!(circles.is_empty(), "circles of imports:\n\n{}", circles.join("\n"));
}

#[test]
fn only_the_families_folder_names_a_chip_family() {
    let strays = String::from_iter(workspace().strays());
    assert!(strays.is_empty(), "outside {FAMILIES}:\n\n{strays}");
}

#[test]
fn the_gateware_the_boards_and_the_plan_reach_no_file_and_no_process() {
    let workspace = workspace();
    let reaches_out = |module: &&Module| {
        let is_outside = |path: &Name| path.windows(2).any(|it| it[0] == "std" && ["fs", "process"].contains(&&*it[1]));
        module.imported.iter().chain(&module.mentioned).any(is_outside)
    };
    let files = Vec::from_iter(workspace.0.values().filter(reaches_out).map(|module| module.file.as_str()));
    assert!(files.contains(&"flow/src/tools.rs"), "{files:?}");
    assert!(!files.iter().any(|file| ["hdl/", "bsp/", "plan/"].iter().any(|it| file.starts_with(it))), "{files:?}");
}

#[test]
fn faults_in_a_made_up_crate_are_found() {
    let files = BTreeMap::from([
        ("src/lib.rs", "mod a; mod b; mod d; pub use b::*; pub use d::D;"),
        ("src/a.rs", "use crate::{B as Bee, D}; pub fn a() {}"),
        ("src/b/mod.rs", "mod c; pub struct B(c::C);"),
        ("src/b/c.rs", r#"pub struct C; fn c() { println!("{:?} iCE40", super::super::a::a()) }"#),
        ("src/d.rs", "/// [crate::a::a], ECP5\npub struct D; #[cfg(test)] mod tests { use crate::a::{a, ecp5}; }"),
    ]);
    let source = Source::new(["src".to_owned()], &|file| files.get(file).map(|text| text.to_string()));
    let circle = r#"src/a.rs imports {"src/b/mod.rs"}
src/b/c.rs imports {"src/a.rs"}
src/b/mod.rs imports {"src/b/c.rs"}
"#;
    assert_eq!(Vec::from_iter(source.circles()), [circle]);
    assert_eq!(Vec::from_iter(source.strays()), ["src/b/c.rs names [\"ice40\"]\n"]);
}

/// `cargo package` takes nothing from outside a crate's folder, but through a link. The library's own doctests may.
#[test]
fn each_crate_includes_only_files_of_its_own_package() {
    let mut included = 0;
    for file in workspace().0.into_values().map(|module| module.file).filter(|file| file != "src/lib.rs") {
        let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(&file)).unwrap();
        let depth = file[file.find("src/").unwrap()..].matches('/').count();
        for path in ["include_str!(\"", "include_bytes!(\""].iter().flat_map(|call| text.split(call).skip(1)) {
            assert!(!path.starts_with(&"../".repeat(depth + 1)), "{file} includes a file outside its package");
            included += 1;
        }
    }
    assert!(included > 20, "{included}");
}
