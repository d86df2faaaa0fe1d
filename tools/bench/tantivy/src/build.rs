//! Indexes a TSV file as one segment in input order, and prints the seconds as JSON.
//!
//! Threads that share a writer would interleave the documents. So each indexes its own part of the
//! file into segments in memory, and a single merge joins all of them in order.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Seek, SeekFrom};
use std::thread;
use std::time::Instant;

use tantivy::directory::{MmapDirectory, RamDirectory};
use tantivy::indexer::merge_indices;
use tantivy::schema::{IndexRecordOption, STORED, Schema, TextFieldIndexing, TextOptions};
use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, SingleSegmentIndexWriter, TantivyDocument};

use crate::Outcome;
use crate::words::{self, Words};

const BUFFER_BYTES: usize = 256 << 20;

/// With `stores` it also keeps the text, in Tantivy's default blocks of LZ4.
pub fn build(index: &str, corpus: &str, content: &str, threads: u64, stores: bool) -> Outcome<()> {
    let start = Instant::now();
    let (schema, size) = (&schema(content, stores)?, fs::metadata(corpus)?.len());
    let budget = BUFFER_BYTES / threads as usize;
    let parts = thread::scope(|scope| {
        let workers: Vec<_> = (0..threads)
            .map(|i| (size * i / threads, size * (i + 1) / threads))
            .map(|(from, to)| scope.spawn(move || index_part(schema, corpus, from, to, budget)))
            .collect();
        workers.into_iter().map(|worker| worker.join().unwrap()).collect::<Outcome<Vec<_>>>()
    })?;
    fs::create_dir_all(index)?;
    merge_indices(&parts.concat(), MmapDirectory::open(index)?)?;
    println!("{{\"seconds\": {}}}", start.elapsed().as_secs_f64());
    Ok(())
}

fn schema(content: &str, stores: bool) -> Outcome<Schema> {
    let record = match content {
        "docs" => IndexRecordOption::Basic,
        "freqs" => IndexRecordOption::WithFreqs,
        "positions" => IndexRecordOption::WithFreqsAndPositions,
        _ => return Err(format!("unknown content: {content}").into()),
    };
    let indexing = TextFieldIndexing::default()
        .set_tokenizer(words::NAME)
        .set_fieldnorms(content != "docs")
        .set_index_option(record);
    let mut schema = Schema::builder();
    schema.add_text_field("id", STORED);
    let text = TextOptions::default().set_indexing_options(indexing);
    schema.add_text_field("text", if stores { text.set_stored() } else { text });
    Ok(schema.build())
}

fn new_writer(schema: &Schema, budget: usize) -> tantivy::Result<SingleSegmentIndexWriter> {
    let tokenizers = TokenizerManager::default();
    tokenizers.register(words::NAME, Words::default());
    Index::builder()
        .schema(schema.clone())
        .tokenizers(tokenizers)
        .single_segment_index_writer(RamDirectory::create(), budget)
}

/// Indexes the lines that start at an offset from `from` up to, but not including, `to`.
fn index_part(
    schema: &Schema,
    corpus: &str,
    from: u64,
    to: u64,
    budget: usize,
) -> Outcome<Vec<Index>> {
    let (id_field, text_field) = (schema.get_field("id")?, schema.get_field("text")?);
    let mut lines = BufReader::with_capacity(1 << 18, File::open(corpus)?);
    let mut offset = 0;
    if from > 0 {
        offset = lines.seek(SeekFrom::Start(from - 1))? + lines.skip_until(b'\n')? as u64;
    }
    let (mut segments, mut line) = (Vec::new(), String::new());
    while offset < to {
        let mut writer = new_writer(schema, budget)?;
        while offset < to && writer.mem_usage() < budget {
            line.clear();
            offset += lines.read_line(&mut line)? as u64;
            let (id, text) = line.split_once('\t').ok_or("a line of the corpus has no tab")?;
            let mut document = TantivyDocument::with_capacity(line.len() + 16);
            document.add_text(id_field, id);
            document.add_text(text_field, text);
            writer.add_document(document)?;
        }
        segments.push(writer.finalize()?);
    }
    Ok(segments)
}
