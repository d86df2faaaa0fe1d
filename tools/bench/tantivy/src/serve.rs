//! Answers a file of id:text queries as the commands on stdin ask.

use std::fs;
use std::hint::black_box;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Instant;

use tantivy::collector::TopDocs;
use tantivy::query::{BooleanQuery, Occur, PhraseQuery, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption, Value};
use tantivy::tokenizer::{TokenStream, Tokenizer};
use tantivy::{DocAddress, Index, ReloadPolicy, Searcher, TantivyDocument, Term};

use crate::Outcome;
use crate::words::Words;

struct Engine {
    searcher: Searcher,
    id_field: Field,
    /// Every document's id when warm. Otherwise it is empty, and ids come from the store.
    ids: Vec<String>,
    top: usize,
    threads: usize,
}

pub fn serve(path: &str, query_file: &str, op: &str, top: usize) -> Outcome<()> {
    let index = Index::open_in_dir(path)?;
    let field = index.schema().get_field("text")?;
    let plain = if op == "and" { Occur::Must } else { Occur::Should };
    let queries: Vec<_> = fs::read_to_string(query_file)?
        .lines()
        .map(|line| parse(line.split_once(':').map_or(line, |(_, text)| text), field, plain))
        .collect();
    let mut engine = None;
    for line in io::stdin().lines() {
        match (&line?.split(' ').collect::<Vec<_>>()[..], &engine) {
            (["open", threads, setting], _) => {
                engine = Some(Engine::open(&index, top, threads.parse()?, *setting == "warm")?);
            }
            (["run", from, to], Some(engine)) => {
                let start = Instant::now();
                let hits = engine.run(&queries, from.parse()?..to.parse()?)?;
                print!("{} {hits}", start.elapsed().as_secs_f64());
            }
            (["write", words @ ..], Some(engine)) => engine.write(&queries, &words.join(" "))?,
            (["advise", address, size, advice], _) => {
                advise(address.parse()?, size.parse()?, advice.parse()?)?;
            }
            (words, _) => return Err(format!("unexpected command: {words:?}").into()),
        }
        println!();
    }
    Ok(())
}

fn advise(address: usize, size: usize, advice: i32) -> io::Result<()> {
    // SAFETY: the range is a read-only mapping of an index file, which no advice changes.
    match unsafe { libc::madvise(address as *mut libc::c_void, size, advice) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Reads words and "phrases", each with an optional + or -.
fn parse(text: &str, field: Field, plain: Occur) -> Box<dyn Query> {
    let mut clauses = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (occur, unsigned) = match rest.as_bytes()[0] {
            b'+' => (Occur::Must, &rest[1..]),
            b'-' => (Occur::MustNot, &rest[1..]),
            _ => (plain, rest),
        };
        let (body, end) = unsigned.strip_prefix('"').map_or((unsigned, ' '), |body| (body, '"'));
        let (words, after) = body.split_once(end).unwrap_or((body, ""));
        clauses.push((occur, phrase(words, field)));
        rest = after.trim_start();
    }
    match &clauses[..] {
        [(Occur::Must | Occur::Should, only)] => only.box_clone(),
        _ => Box::new(BooleanQuery::new(clauses)),
    }
}

fn phrase(text: &str, field: Field) -> Box<dyn Query> {
    let mut terms = Vec::new();
    Words::default()
        .token_stream(text)
        .process(&mut |token| terms.push(Term::from_field_text(field, &token.text)));
    match &terms[..] {
        [only] => Box::new(TermQuery::new(only.clone(), IndexRecordOption::WithFreqs)),
        _ => Box::new(PhraseQuery::new(terms)),
    }
}

impl Engine {
    fn open(index: &Index, top: usize, threads: usize, warm: bool) -> Outcome<Engine> {
        let reader = index
            .reader_builder()
            .reload_policy(ReloadPolicy::Manual)
            .doc_store_cache_num_blocks(usize::from(warm))
            .try_into()?;
        let (searcher, id_field) = (reader.searcher(), index.schema().get_field("id")?);
        let mut engine = Engine { searcher, id_field, ids: Vec::new(), top, threads };
        if warm && top > 0 {
            engine.ids = (0..engine.searcher.num_docs() as u32)
                .map(|document| engine.stored_id(DocAddress::new(0, document)))
                .collect::<Outcome<_>>()?;
        }
        Ok(engine)
    }

    fn stored_id(&self, address: DocAddress) -> Outcome<String> {
        let document: TantivyDocument = self.searcher.doc(address)?;
        let id = document.get_first(self.id_field).and_then(|value| value.as_str());
        Ok(id.ok_or("a document has no id")?.to_owned())
    }

    /// Returns the hits. When ranking, `ids` gets the best documents' ids, each before a space.
    fn answer(&self, query: &dyn Query, ids: &mut String) -> Outcome<usize> {
        ids.clear();
        if self.top == 0 {
            return Ok(query.count(&self.searcher)?);
        }
        let best = self.searcher.search(query, &TopDocs::with_limit(self.top).order_by_score())?;
        for &(_, address) in &best {
            match self.ids.get(address.doc_id as usize) {
                Some(id) => ids.push_str(id),
                None => ids.push_str(&self.stored_id(address)?),
            }
            ids.push(' ');
        }
        Ok(best.len())
    }

    fn run(&self, queries: &[Box<dyn Query>], range: Range<usize>) -> Outcome<usize> {
        let next = AtomicUsize::new(range.start);
        let work = || -> Outcome<usize> {
            let (mut hits, mut ids) = (0, String::new());
            while let Some(query) = queries[..range.end].get(next.fetch_add(1, Ordering::Relaxed)) {
                hits += self.answer(query.as_ref(), &mut ids)?;
                black_box(&ids);
            }
            Ok(hits)
        };
        thread::scope(|scope| {
            let others: Vec<_> = (1..self.threads).map(|_| scope.spawn(work)).collect();
            others.into_iter().try_fold(work()?, |sum, other| Ok(sum + other.join().unwrap()?))
        })
    }

    fn write(&self, queries: &[Box<dyn Query>], file: &str) -> Outcome<()> {
        let (mut lines, mut ids) = (String::new(), String::new());
        for query in queries {
            let hits = self.answer(query.as_ref(), &mut ids)?;
            lines += &format!("{hits} {ids}\n");
        }
        Ok(fs::write(file, lines)?)
    }
}
