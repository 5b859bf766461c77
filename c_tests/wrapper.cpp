// The C++ wrapper, on the paper's figure.
#include "check.h"
#include <cerrno>
#include <fstream>
#include <wheeler.hpp>

using namespace wheeler;

static_assert(!std::is_copy_constructible_v<Graph> && std::is_nothrow_move_constructible_v<Graph>);
static_assert(!std::is_copy_constructible_v<Sums> && std::is_nothrow_move_assignable_v<Sums>);
static_assert(!std::is_copy_constructible_v<Builder>);

template <class Call> static bool throws(wg_status status, const char *words, Call call) try {
    call();
    return false;
} catch (const Error &error) {
    return error.status() == status && strstr(error.what(), words);
}

// A range that makes each of its strings when asked. They are too long to lie within a std::string.
struct Rotations {
    std::string text;
    size_t at = 0;
    Rotations begin() const { return {text, 0}; }
    Rotations end() const { return {text, text.size()}; }
    bool operator!=(const Rotations &other) const { return at != other.at; }
    void operator++() { at++; }
    std::string operator*() const { return text.substr(at) + text.substr(0, at); }
};

static void batches_take_temporary_strings() {
    const Rotations made{"GATTACAGGCATTAGCCTTGACCAATCGTA"};
    const Graph graph = Builder::de_bruijn(9).add(made.text + made.text).finish();
    std::vector<std::string> kept;
    for (const std::string &rotation : made) kept.push_back(rotation);
    CHECK(graph.lookup_kmers_batch(made) == graph.lookup_kmers_batch(kept));
    CHECK(graph.lookup_oriented(made) == graph.lookup_oriented(kept));
    const std::vector<wg_range> found = graph.find_batch(made);
    for (size_t i = 0; i < kept.size(); i++) CHECK(found.at(i).end && found[i].end == graph.find(kept[i]).end);
}

using Ids = std::vector<uint64_t>;
using Labels = std::vector<uint32_t>;

static void annotations() {
    const Graph bare = Graph::from_boss("TCCGTgGATaA$C", {1, 1, 1, 0, 1, 1, 1, 0, 1, 1, 1, 1, 1}, 4);
    const Graph graph = bare.annotate(WG_ANNOTATE_UNITIGS);
    CHECK(graph.annotations() == WG_ANNOTATE_UNITIGS && graph.layout() == WG_LAYOUT_LINES && graph.unitig_count() == 6);
    const Ids oriented = graph.lookup_oriented(std::array{"ACGTCG"});
    const auto [unitigs, offsets] = graph.kmer_unitigs(oriented);
    CHECK(unitigs == Ids(3, unitigs[0]) && offsets == Ids({0, 1, 2}) && graph.unitig_len(unitigs[0] / 2) == 7);
    CHECK(graph.oriented_successors_batch(oriented).at(1) == oriented[1]);
    CHECK(graph.oriented_predecessors_batch(oriented).at(4) == oriented[0]);
    CHECK(throws(WG_ERROR_INVALID_ARGUMENT, "differ in length", [] { Graph::from_boss("A", {}, 4); }));
}

static void sums_in_full() {
    const Sums built({3, 1, 4}, WG_ENCODING_H0);
    const std::string bytes = built.serialize();
    const Sums sums = Sums::deserialize(bytes);
    CHECK(sums.total() == 8 && encoding_name(sums.encoding()) == "H0" && !encoding_name(9));
    CHECK(sums.read(1, 2) == Labels({1, 4}) && sums.entropy(0) > 1.58 && sums.entropy(0) < 1.59);
    CHECK(sums.sum_batch({3, 1}) == Ids({8, 3}) && sums.search_batch({2, 4}) == Ids({0, 2}));
    uint64_t size = 0;
    for (const wg_part &part : sums.parts()) size += part.bytes;
    CHECK(size == sums.size_bytes() && Sums::view(bytes.data(), bytes.size()).at(2) == 4);
    CHECK(version() == wg_version() && cpu_path() == wg_cpu_path());
}

static void graphs_in_full() {
    const Labels labels(figure_labels, figure_labels + 12);
    const std::string bytes = Graph::from_arrays_wide({figure_out, figure_out + 11}, {figure_in, figure_in + 11}, labels).serialize();
    const Graph graph = Graph::view(bytes.data(), bytes.size());
    CHECK(Graph::deserialize(bytes).read_labels(0, 12) == labels && !graph.parts().empty());
    CHECK(graph.kind() == WG_KIND_GENERAL && graph.letters() == WG_LETTERS_BYTES && graph.flags() == 0);
    CHECK(graph.label_rank('G', 7) == 3 && graph.label_sum('G') == 6);
    CHECK(is_range(graph.find_from({3, 6}, "G"), 6, 8) && is_range(graph.find_from_wide({0, 11}, {'C', 'G'}), 6, 8));
    CHECK(is_range(graph.step_batch({{0, 11}, {3, 6}}, {'C', 'G'}).at(1), 6, 8));
    CHECK(throws(WG_ERROR_INVALID_ARGUMENT, "differ in length", [&] { graph.step_batch({{0, 1}}, {}); }));

    const auto [ordered, ranks] = Graph::from_edges({3, {2, 2}, {0, 1}, {1000, 7}});
    CHECK(ranks == Ids({2, 1, 0}) && ordered.spell_wide(2, 5) == Labels({1000}));
    const Graph trie = Builder::trie().add("tea").finish();
    CHECK(trie.word_count() == 1 && !trie.ends_word(*trie.find_prefix("te")) && !trie.find_prefix("ea"));
    try {
        Graph::load("missing.wg");
        CHECK(false);
    } catch (const Error &error) {
        CHECK(error.error_number() == ENOENT);
    }
}

static void builders_report_progress() {
    uint32_t last_stage = 0;
    Builder watched = Builder::de_bruijn(4);
    watched.set_progress([&](uint32_t stage, uint64_t, uint64_t) { return last_stage = stage, true; });
    Builder moved = std::move(watched);
    CHECK(moved.add("GATTACA").finish().count_kmers("GATTNACAT").kmers == 2 && last_stage == WG_STAGE_ENCODING);
    const auto refuse = [](uint32_t, uint64_t, uint64_t) -> bool { throw Error(WG_ERROR_IO, "from the callback"); };
    CHECK(throws(WG_ERROR_IO, "from the callback", [&] { Builder::de_bruijn(4).set_progress(refuse).finish(); }));
}

static void files_of_unitigs_mates_and_colours() {
    write_file("one.fa", ">a/1\nGGACGT\n");
    write_file("two.fa", ">a/2\nGGAC\n");
    write_file("list", "one.fa\tred\n");
    std::string names;
    for_each_mate("one.fa", "two.fa", [&](const WholeRecord &record) { names += record.header; });
    CHECK(names == "a/1a/2");
    CHECK(throws(WG_ERROR_PARSE, "no mate", [] { for_each_mate("one.fa", std::nullopt, [](const WholeRecord &) {}); }));

    for_each_mate("one.fa", "one.fa", [&](const WholeRecord &record) { names += record.header; }, WG_READ_ANY_MATE_NAMES);
    CHECK(names == "a/1a/2a/1a/1");
    const std::string empty_header("BAM\1\0\0\0\0\0\0\0\0", 12);
    Writer bam = Writer::bgzf("empty.bam");
    bam.write(empty_header);
    bam.finish();
    CHECK(bam_header("empty.bam") == empty_header && !bam_header("one.fa"));
    CHECK(Builder::de_bruijn(4).add("GAUUACA").take_warnings().size() == 1);

    const Graph graph = Builder::de_bruijn(4, WG_CANONICAL).add_colour_list("list").finish();
    CHECK(graph.combine_all({&graph, &graph}, WG_DIFFERENCE).kmer_count() == 0);
    size_t links = 0;
    graph.for_each_unitig_batch([&](const wg_unitig_record *, size_t count, const uint32_t *, UnitigLinks of) {
        for (uint64_t oriented = 0; oriented < 2 * count; oriented++) links += of.successors(oriented).size();
    }, WG_UNITIG_LINKS);
    // GGACG leads to both ends of the palindrome ACGT, and each of those leads back.
    CHECK(graph.colour_name(0) == "red" && links == 4);
    Writer writer("unitigs.gfa");
    CHECK(graph.write_unitigs(writer, WG_UNITIG_FORMAT_GFA) == 2);
    writer.finish();
    std::ifstream file("unitigs.gfa");
    const std::string gfa(std::istreambuf_iterator<char>(file), {});
    CHECK(std::count(gfa.begin(), gfa.end(), 'M') == 2);
}

static void colours_and_matches() {
    using Numbers = std::vector<uint32_t>;
    write_file("father.fa", ">father of two\nCCTGTAA\n");
    Builder builder = Builder::de_bruijn(5, WG_CANONICAL);
    CHECK(throws(WG_ERROR_INVALID_ARGUMENT, "NUL", [&] { builder.set_colour(std::string("a\0b", 3)); }));
    const Graph graph = builder.set_colour("mother").add("GATTACA").set_record_colours().add_file("father.fa").finish();
    const std::vector<uint64_t> ids = graph.lookup_kmers("ATTACAC");
    const Numbers sets = graph.kmer_colour_sets(ids);
    CHECK(graph.colour_count() == 2 && graph.colour_set_count() == 3);
    CHECK(graph.colour_name(1) == "father" && graph.colour_kmer_count(1) == 3);
    CHECK((graph.kmer_colours(ids[1]) == Numbers{0, 1}) && graph.colour_set(sets[0]) == Numbers{0} && sets[2] == WG_NO_SET);
    const std::vector<ColourMatch> found = ColourMatcher(graph).run(std::array{"", "ATTACAGG"}, 0.6);
    CHECK(found[0].held.empty() && found[1].kmers == 4 && found[1].held.size() == 1 && found[1].held[0].second == 3);
    size_t listed = 0;
    const auto list = [&](const wg_unitig_record *, size_t count, const uint32_t *own) {
        for (size_t i = 0; i < count; i++) listed += graph.colour_set(own[i]).size();
    };
    graph.for_each_unitig_batch(list, WG_UNITIG_COLOURS);
    CHECK(listed == 4);
    CHECK((graph.matching_lengths("TTACAGN") == Numbers{1, 2, 3, 4, 5, 5, 0}));
    CHECK((graph.matching_lengths_batch(std::vector{"GA", "TT"}) == Numbers{1, 2, 1, 2}));
    const std::vector reads{"GATTACA", "GATTAGGG", "CCCCC"};
    CHECK((graph.screen(reads) == std::vector<uint8_t>{1, 1, 0}));
    CHECK((graph.screen(reads, 1, 0.5) == std::vector<uint8_t>{1, 0, 0}));
    CHECK((graph.mask_sequences(reads) == std::vector<std::string>{"NNNNNNN", "NNNNNGGG", "CCCCC"}));
}

static void jobs_with_colours() {
    using Counts = std::vector<uint64_t>;
    Builder builder = Builder::de_bruijn(5, WG_CANONICAL);
    const Graph graph = builder.set_colour("mother").add("GATTACA").set_colour("father").add("CCTGTAA").finish();
    CHECK((graph.compare_colours() == Counts{3, 1, 1, 3}) && graph.colour_distances().at(1) > 0.2);
    const std::vector<uint32_t> sets = graph.kmer_colour_sets(graph.lookup_kmers("ATTACA"));
    CHECK(graph.colour_set_kmer_counts().at(sets[1]) == 1 && (graph.colour_set_rows(sets) == std::vector<uint8_t>{1, 0, 1, 1}));
    CHECK(graph.select(graph.colours_named({"father"}), {0}).kmer_count() == 2 && graph.select({}, {}, 2).kmer_count() == 1);
    CHECK(throws(WG_ERROR_INVALID_ARGUMENT, "nearest is 'father'", [&] { graph.colours_named({"fahter"}); }));
    CHECK(graph.recolour({std::nullopt, "dad"}).colour_name(0) == "dad");
    CHECK(throws(WG_ERROR_CANCELLED, "", [&] { graph.compare_colours(1, [](uint32_t, uint64_t, uint64_t) { return false; }); }));
    Writer writer("presence.rtab");
    CHECK(graph.write_unitigs(writer, WG_UNITIG_FORMAT_RTAB) == 3);

    ColourMatcher matcher(graph);
    const std::vector<ColourMatch> found = matcher.set_flags(WG_MATCH_BEST | WG_MATCH_PAIRED).run(std::array{"ATTACA", "ACAGG", "TTACA", "GATTA"});
    Counts alone(2), shared(2);
    matcher.add_to_totals(alone, shared);
    CHECK(found.size() == 2 && found[0].kmers == 3 && (alone == Counts{1, 0}) && (shared == Counts{1, 1}));
}

int main() {
    colours_and_matches();
    jobs_with_colours();
    annotations();
    sums_in_full();
    graphs_in_full();
    builders_report_progress();
    files_of_unitigs_mates_and_colours();
    batches_take_temporary_strings();

    write_file("figure.fa", ">figure\nTACGTCGACGACT\n");
    Builder builder = Builder::de_bruijn(4);
    builder.set_threads(2).set_memory_limit(1 << 20).set_temp_dir(".").set_min_count(1).add_file("figure.fa");
    builder.finish().save("figure.wg");
    Graph graph = Graph::load("figure.wg", WG_LOAD_MMAP);
    CHECK(graph.vertex_count() == 11 && graph.edge_count() == 12 && graph.kmer_count() == 9 && graph.size_bytes() > 0);
    CHECK(is_range(graph.step(graph.find("C"), 'G'), 6, 8) && !graph.contains("AA"));
    CHECK(is_range(graph.find_batch(std::vector{"AA", "CG"}).at(1), 6, 8));
    CHECK(graph.out_degrees().sum(8) == 10 && graph.in_degrees().search(7) == 6);
    CHECK(graph.out_edges(6).at(1).vertex == 10 && graph.in_edges(0).empty() && graph.spell(4, 9) == "TAC");
    CHECK(graph.follow(0, 'T') == 8u && !graph.follow(0, 'A'));
    CHECK((graph.lookup_kmers("GACTT") == std::vector<uint64_t>{7, WG_ABSENT}) && graph.lookup_kmers("").empty());
    CHECK(graph.kmer(2) == "CGAC" && graph.kmer_successors(2)[3] == 7 && is_range(graph.kmer_predecessors(2), 0, 2));
    size_t kmers = 0;
    graph.for_each_unitig([&](std::string_view unitig) { kmers += unitig.size() - 3; });
    CHECK(kmers == 9);

    Builder counting = Builder::de_bruijn(4, WG_CANONICAL), merging = Builder::de_bruijn(4, WG_CANONICAL);
    counting.add_graph(graph).add("AGTC");
    Graph canonical = merging.set_keep_counts().add_tally(counting.tally(0, 1)).finish();
    const uint64_t gact = canonical.lookup_oriented(std::array{"GACT"}).at(0), cgac = canonical.oriented_predecessors(gact)[1];
    CHECK(canonical.is_canonical() && canonical.has_counts() && canonical.kmer_counts({gact / 2}).at(0) == 2);
    CHECK(canonical.contains("TACGTCGACT") && canonical.contains("agtcg") && !canonical.contains("GACTT"));
    CHECK(canonical.contains("ACT") && canonical.contains("agt") && !canonical.contains("AGU"));
    CHECK(canonical.oriented_successors(cgac)[3] == gact && canonical.oriented_neighbours(gact, true).at(0) == cgac);
    CHECK(canonical.count_histogram(3).at(1) == 4 && canonical.combine(canonical, WG_DIFFERENCE).kmer_count() == 0);
    uint32_t stages = 0;
    const auto note_stage = [&](uint32_t stage, uint64_t, uint64_t) { return (stages |= 1u << stage) != 0; };
    CHECK(canonical.combine_with_progress(canonical, WG_UNION, note_stage).kmer_count() == canonical.kmer_count() && stages == 7);
    uint64_t thrown = 0;
    try {
        const auto throw_total = [](uint32_t, uint64_t, uint64_t total) -> bool { throw total; };
        canonical.for_each_unitig_batch([](const wg_unitig_record *, size_t) {}, 0, 1, nullptr, throw_total);
    } catch (uint64_t total) {
        thrown = total;
    }
    CHECK(thrown == canonical.kmer_count());
    CHECK(canonical.recode(WG_ENCODING_FAST).lookup_oriented(std::array{"GACT"}).at(0) == gact);
    const std::vector<uint64_t> keep{uint64_t{1} << gact / 2};
    std::vector<uint64_t> walked;
    canonical.for_each_unitig_batch([&](const wg_unitig_record *batch, size_t) { walked.push_back(batch->kmers[0]); },
                                    WG_UNITIG_KMERS, 2, &keep);
    CHECK(canonical.subset(keep).kmer_count() == 1 && walked.size() == 1 && walked[0] / 2 == gact / 2);

    graph = Graph::from_arrays({1, 0}, {0, 1}, "x");
    CHECK(throws(WG_ERROR_INVALID_ARGUMENT, "de Bruijn", [&] { graph.lookup_kmers("ACGT"); }));
    CHECK(throws(WG_ERROR_NOT_WHEELER, "in_degrees[1]", [] { Graph::from_arrays({1, 0}, {1, 0}, "x"); }));
    CHECK(Builder::trie().add("tea").finish().find_word("tea") == 1u);
    CHECK(Builder::paths().set_letters(WG_LETTERS_DNA).add("nnGat").finish().locate("AT").at(0).offset == 3);
    CHECK(Builder::cycles().set_sample_rate(1).add("abc").finish().locate("ca").at(0).offset == 2);

    const Graph text = Builder::text().add_named("chr", "CCGATTACAnG").finish();
    CHECK(text.sequence_count() == 1 && text.sequence_name(0) == "chr" && text.sequence_len(0) == 11);
    CHECK(text.extract(text.region("chr:9-11")) == "ANG" && text.hits(std::array{"TGTAAAC"}, 1).all().at(0).strand == 1);
    CHECK(throws(WG_ERROR_OUT_OF_RANGE, "ends before", [&] { text.extract({0, 3, 2}); }));
    const auto mems = text.mems(std::array{"GATTnTTACA"}, 4);
    CHECK(mems.size() == 2 && text.hits_of_mems(mems).next().at(1).start == 4);
    const Graph named = Graph::from_dot("a b up\n");
    CHECK(named.vertex_name(1) == "b" && !text.vertex_name(0) && named.label_name_count() == 1 && named.label_name(0) == "up");
    named.save_dot("named.dot");
    Completions lines = Builder::trie().add_words("named.dot").finish().completions("di");
    CHECK(lines.next() == "digraph {" && !lines.next());

    write_file("blunt.gfa", "S\t1\tGATN\nS\t2\tTGTA\nS\t3\t*\nL\t1\t+\t2\t-\t0M\nP\tp\t2+,1+\t*\n");
    Builder blunt = Builder::de_bruijn(5);
    CHECK(!blunt.misfit_overlap() && blunt.add_file("blunt.gfa").misfit_overlap() == "0M");
    CHECK(blunt.misfit_links() == 1 && blunt.empty_segments() == 1 && blunt.skipped_letters() == 1);
    CHECK(blunt.set_gfa_paths().add_file("blunt.gfa").finish().contains("TGTAGAT"));

    Graph weighted = Builder::de_bruijn(4).set_keep_counts().set_max_count(5).add_weighted("GATTA", 5).add("ATTA").finish();
    weighted.save_table("table.gz");
    Graph read_back = Builder::de_bruijn(4).set_keep_counts().add_table("table.gz").finish();
    CHECK(read_back.kmer(0) == "GATT" && read_back.kmer_counts({0}).at(0) == 5 && read_back.shared_kmers(weighted) == 1);
    Writer writer("reads.fq.zst");
    writer.write("@a\nGA\n+\nI#\n>b\nT\n");
    writer.flush();
    writer.finish();
    std::string seen;
    for_each_whole_record("reads.fq.zst", [&](const WholeRecord &record) {
        seen.append(record.qualities.value_or("none")).append(record.text);
    });
    CHECK(seen == "I#@a\nGA\n+\nI#\nnone>b\nT\n");

    Sums sums({3, 1, 4}, WG_ENCODING_HK);
    sums.save("sums.wg");
    sums = Sums::load("sums.wg");
    Sums moved = std::move(sums);
    CHECK(moved.size() == 3 && moved.at(2) == 4 && moved.size_bytes() > 0);
    CHECK(throws(WG_ERROR_OUT_OF_RANGE, "position 4", [&] { moved.sum(4); }));
}
