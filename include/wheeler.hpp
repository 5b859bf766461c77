// libwheeler for C++17: move-only owners, exceptions and string_view. MIT licence.
// wheeler.h documents each call. Each has a method here, and get() gives the C handle.
#ifndef WHEELER_HPP
#define WHEELER_HPP

#include "wheeler.h"

#include <algorithm>
#include <array>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace wheeler {

// A failed call: what() is the library's message.
class Error : public std::runtime_error {
  public:
    Error(wg_status status, const char *message, int error_number = 0)
        : std::runtime_error(message), status_(status), error_number_(error_number) {}
    wg_status status() const noexcept { return status_; }
    // The errno, if the operating system reported the failure, and else 0.
    int error_number() const noexcept { return error_number_; }

  private:
    wg_status status_;
    int error_number_;
};

inline void check(wg_status status) {
    if (status != WG_OK) throw Error(status, wg_last_error(), wg_last_errno());
}

inline std::string_view version() noexcept { return wg_version(); }
inline std::string_view cpu_path() noexcept { return wg_cpu_path(); }
inline std::optional<std::string_view> encoding_name(uint32_t encoding) noexcept {
    const char *name = wg_encoding_name(encoding);
    return name ? std::optional<std::string_view>(name) : std::nullopt;
}

// Takes a WG_STAGE, what is done, and the total or 0. Returning false cancels the call, and so does an exception,
// which reaches the caller.
using Progress = std::function<bool(uint32_t, uint64_t, uint64_t)>;

namespace detail {

// Carries an exception around the C code.
struct Watch {
    const Progress &progress;
    std::exception_ptr thrown;
    static int report(void *context, uint32_t stage, uint64_t done, uint64_t total) noexcept {
        Watch &watch = *static_cast<Watch *>(context);
        try {
            return watch.progress && !watch.progress(stage, done, total);
        } catch (...) {
            watch.thrown = std::current_exception();
            return 1;
        }
    }
    void check(wg_status status) const {
        if (thrown) std::rethrow_exception(thrown);
        wheeler::check(status);
    }
};

template <auto Free> struct Deleter {
    template <class T> void operator()(T *handle) const noexcept { Free(handle); }
};
template <class T, auto Free> using Owner = std::unique_ptr<T, Deleter<Free>>;

// What `function` writes through its last argument.
template <class T, class Function, class... Arguments> T result(Function function, Arguments... arguments) {
    T out{};
    check(function(arguments..., &out));
    return out;
}

inline const uint8_t *bytes(std::string_view text) { return reinterpret_cast<const uint8_t *>(text.data()); }
inline std::string_view text(const uint8_t *bytes, size_t len) { return {reinterpret_cast<const char *>(bytes), len}; }
inline std::optional<uint64_t> present(uint64_t id) { return id == WG_ABSENT ? std::nullopt : std::optional(id); }

// All that a call lists.
template <class T, class List, class... Arguments> std::vector<T> listed(List list, Arguments... arguments) {
    std::vector<T> all(result<size_t>(list, arguments..., nullptr, size_t{0}));
    result<size_t>(list, arguments..., all.data(), all.size());
    return all;
}

template <class Serialize, class Handle> std::string serialized(Serialize serialize, Handle handle, size_t size) {
    std::string bytes(size, '\0');
    check(serialize(handle, bytes.data(), size));
    return bytes;
}

inline void check_lengths(size_t one, size_t other, const char *message) {
    if (one != other) throw Error(WG_ERROR_INVALID_ARGUMENT, message);
}

inline const char *c_string(const std::string &text, const char *what) {
    if (text.find('\0') != text.npos) throw Error(WG_ERROR_INVALID_ARGUMENT, (std::string(what) + " holds a NUL").c_str());
    return text.c_str();
}
inline const char *colour_name(const std::string &name) { return c_string(name, "the colour's name"); }

// Strings end to end, as the batch calls take them.
struct Batch {
    std::string letters;
    std::vector<uint64_t> offsets{0};
    template <class Strings> explicit Batch(const Strings &strings) {
        // The reference keeps alive a string that the range has just made.
        for (auto &&string : strings) append(std::forward<decltype(string)>(string));
    }
    void append(std::string_view string) {
        letters += string;
        offsets.push_back(letters.size());
    }
    size_t count() const { return offsets.size() - 1; }
};

} // namespace detail

// Partial sums that something else owns.
class SumsView {
  public:
    explicit SumsView(const wg_sums *sums) noexcept : sums_(sums) {}
    const wg_sums *get() const noexcept { return sums_; }
    uint64_t size() const noexcept { return wg_sums_len(sums_); }
    uint64_t size_bytes() const noexcept { return wg_sums_size_bytes(sums_); }
    uint64_t sum(uint64_t i) const { return detail::result<uint64_t>(wg_sum, sums_, i); }
    uint64_t search(uint64_t j) const { return detail::result<uint64_t>(wg_search, sums_, j); }
    uint32_t at(uint64_t i) const { return detail::result<uint32_t>(wg_sums_get, sums_, i); }
    uint64_t total() const noexcept { return wg_sums_total(sums_); }
    uint32_t encoding() const noexcept { return wg_sums_encoding(sums_); }
    double entropy(uint32_t order) const { return detail::result<double>(wg_sums_entropy, sums_, order); }
    std::vector<wg_part> parts() const { return detail::listed<wg_part>(wg_sums_parts, sums_); }
    std::vector<uint32_t> read(uint64_t start, size_t count) const {
        std::vector<uint32_t> values(count);
        check(wg_sums_read(sums_, start, count, values.data()));
        return values;
    }
    std::vector<uint64_t> sum_batch(std::vector<uint64_t> positions) const {
        check(wg_sum_batch(sums_, positions.data(), positions.size(), positions.data()));
        return positions;
    }
    std::vector<uint64_t> search_batch(std::vector<uint64_t> targets) const {
        check(wg_search_batch(sums_, targets.data(), targets.size(), targets.data()));
        return targets;
    }
    void save(const std::string &path) const { check(wg_sums_save(sums_, path.c_str())); }
    size_t serialized_size() const noexcept { return wg_sums_serialized_size(sums_); }
    std::string serialize() const { return detail::serialized(wg_sums_serialize, sums_, serialized_size()); }

  protected:
    const wg_sums *sums_;
};

class Sums : public SumsView {
  public:
    // Takes over a handle.
    explicit Sums(wg_sums *sums) noexcept : SumsView(sums) {}
    explicit Sums(const std::vector<uint32_t> &values, uint32_t encoding = WG_ENCODING_AUTO)
        : Sums(detail::result<wg_sums *>(wg_sums_build, values.data(), values.size(), encoding)) {}
    static Sums load(const std::string &path, uint32_t flags = 0) {
        return Sums(detail::result<wg_sums *>(wg_sums_load, path.c_str(), flags));
    }
    static Sums deserialize(std::string_view bytes, uint32_t flags = 0) {
        return Sums(detail::result<wg_sums *>(wg_sums_deserialize, bytes.data(), bytes.size(), flags));
    }
    // The bytes must outlive the sums unchanged, and start at a multiple of 8.
    static Sums view(const void *bytes, size_t len, uint32_t flags = 0) {
        return Sums(detail::result<wg_sums *>(wg_sums_view, bytes, len, flags));
    }
    Sums(Sums &&other) noexcept : SumsView(nullptr) { std::swap(sums_, other.sums_); }
    Sums &operator=(Sums &&other) noexcept {
        std::swap(sums_, other.sums_);
        return *this;
    }
    ~Sums() { wg_sums_free(const_cast<wg_sums *>(sums_)); }
};

// A file that is compressed by its ending. Unless finish is called, it is not made, and an old one stays.
class Writer {
  public:
    explicit Writer(const std::string &path, uint32_t threads = 0)
        : writer_(detail::result<wg_writer *>(wg_writer_open, path.c_str(), threads)) {}
    // As bgzip and BAM have it, whatever the name.
    static Writer bgzf(const std::string &path, uint32_t threads = 0) {
        return Writer(detail::result<wg_writer *>(wg_writer_open_bgzf, path.c_str(), threads));
    }
    wg_writer *get() noexcept { return writer_.get(); }
    void write(std::string_view bytes) { check(wg_writer_write(get(), detail::bytes(bytes), bytes.size())); }
    void flush() { check(wg_writer_flush(get())); }
    void finish() { check(wg_writer_finish(get())); }

  private:
    explicit Writer(wg_writer *writer) noexcept : writer_(writer) {}
    detail::Owner<wg_writer, wg_writer_free> writer_;
};

// A sequence's windows of k letters without one that a graph skips, such as N, and those skipped letters.
struct KmerCount {
    uint64_t kmers, skipped_letters;
};

// For each of some k-mers, its unitig and its offset there, as from wg_kmer_unitigs.
struct KmerPlaces {
    std::vector<uint64_t> unitigs, offsets;
};

// A labelled graph with its vertices in any order: edge e leads from from[e] to to[e].
struct Edges {
    size_t vertices;
    std::vector<uint64_t> from, to;
    std::vector<uint32_t> labels;
};

// The links of the batch of unitigs that is being visited.
class UnitigLinks {
  public:
    explicit UnitigLinks(const wg_unitigs *unitigs) noexcept : unitigs_(unitigs) {}
    std::vector<uint64_t> successors(uint64_t oriented) const {
        return detail::listed<uint64_t>(wg_unitigs_successors, unitigs_, oriented);
    }

  private:
    const wg_unitigs *unitigs_;
};

// A stream of hits in a text.
class Hits {
  public:
    // Takes over a handle.
    explicit Hits(wg_hits *hits) noexcept : hits_(hits) {}
    wg_hits *get() noexcept { return hits_.get(); }
    // Fewer than `most` come only at the end.
    std::vector<wg_hit> next(size_t most = 4096) {
        std::vector<wg_hit> some(most);
        some.resize(detail::result<size_t>(wg_hits_next, get(), some.data(), most));
        return some;
    }
    // All that are left.
    std::vector<wg_hit> all() {
        std::vector<wg_hit> rest;
        for (auto some = next(); !some.empty(); some = next()) rest.insert(rest.end(), some.begin(), some.end());
        return rest;
    }

  private:
    detail::Owner<wg_hits, wg_hits_free> hits_;
};

// Some words of a trie.
class Completions {
  public:
    // Takes over a handle.
    explicit Completions(wg_completions *words) noexcept : words_(words) {}
    wg_completions *get() noexcept { return words_.get(); }
    // It is valid until the next call.
    std::optional<std::string_view> next() {
        const uint8_t *word = nullptr;
        const size_t len = detail::result<size_t>(wg_completions_next, get(), &word);
        return word ? std::optional(detail::text(word, len)) : std::nullopt;
    }

  private:
    detail::Owner<wg_completions, wg_completions_free> words_;
};

// Any number of threads may query one graph.
class Graph {
  public:
    // Takes over a handle.
    explicit Graph(wg_graph *graph) noexcept : graph_(graph) {}
    static Graph from_arrays(const std::vector<uint32_t> &out_degrees, const std::vector<uint32_t> &in_degrees,
                             std::string_view labels, uint32_t encoding = WG_ENCODING_AUTO) {
        detail::check_lengths(out_degrees.size(), in_degrees.size(), "out_degrees and in_degrees differ in length");
        return Graph(detail::result<wg_graph *>(wg_graph_build, out_degrees.data(), in_degrees.data(),
                                                in_degrees.size(), detail::bytes(labels), labels.size(), encoding));
    }
    static Graph from_arrays_wide(const std::vector<uint32_t> &out_degrees, const std::vector<uint32_t> &in_degrees,
                                  const std::vector<uint32_t> &labels, uint32_t encoding = WG_ENCODING_AUTO) {
        detail::check_lengths(out_degrees.size(), in_degrees.size(), "out_degrees and in_degrees differ in length");
        return Graph(detail::result<wg_graph *>(wg_graph_build_wide, out_degrees.data(), in_degrees.data(),
                                                in_degrees.size(), labels.data(), labels.size(), encoding));
    }
    static Graph from_boss(std::string_view labels, const std::vector<uint8_t> &last, uint32_t k,
                           uint32_t encoding = WG_ENCODING_AUTO) {
        detail::check_lengths(labels.size(), last.size(), "labels and last differ in length");
        return Graph(detail::result<wg_graph *>(wg_graph_from_boss, detail::bytes(labels), last.data(), last.size(), k, encoding));
    }
    // Gives the graph in a Wheeler order, and each vertex's rank in that. With the default budget, it is wg_graph_from_edges.
    static std::pair<Graph, std::vector<uint64_t>> from_edges(const Edges &edges, uint32_t encoding = WG_ENCODING_AUTO,
                                                              uint64_t budget = WG_DEFAULT_BUDGET) {
        detail::check_lengths(edges.from.size(), edges.to.size(), "from and to differ in length");
        detail::check_lengths(edges.from.size(), edges.labels.size(), "from and labels differ in length");
        std::vector<uint64_t> ranks(edges.vertices);
        Graph graph(detail::result<wg_graph *>(wg_graph_from_edges_within, edges.from.data(), edges.to.data(), edges.labels.data(),
                                               edges.from.size(), edges.vertices, encoding, budget, ranks.data()));
        return {std::move(graph), std::move(ranks)};
    }
    // The contents of a DOT file or an edge list, which errors call `name`.
    static Graph from_dot(std::string_view text, const std::string &name = "the text", uint32_t encoding = WG_ENCODING_AUTO,
                          uint64_t budget = WG_DEFAULT_BUDGET) {
        return Graph(detail::result<wg_graph *>(wg_graph_from_dot, detail::bytes(text), text.size(), name.c_str(), encoding, budget));
    }
    void save_dot(const std::string &path) const { check(wg_graph_save_dot(get(), path.c_str())); }
    std::optional<std::string_view> vertex_name(uint64_t vertex) const {
        const char *name = detail::result<const char *>(wg_vertex_name, get(), vertex);
        return name ? std::optional<std::string_view>(name) : std::nullopt;
    }
    uint32_t label_name_count() const noexcept { return wg_graph_label_name_count(get()); }
    std::string_view label_name(uint32_t label) const { return detail::result<const char *>(wg_label_name, get(), label); }
    static Graph deserialize(std::string_view bytes, uint32_t flags = 0) {
        return Graph(detail::result<wg_graph *>(wg_graph_deserialize, bytes.data(), bytes.size(), flags));
    }
    // The bytes must outlive the graph unchanged, and start at a multiple of 8.
    static Graph view(const void *bytes, size_t len, uint32_t flags = 0) {
        return Graph(detail::result<wg_graph *>(wg_graph_view, bytes, len, flags));
    }
    static Graph load(const std::string &path, uint32_t flags = 0) {
        return Graph(detail::result<wg_graph *>(wg_graph_load, path.c_str(), flags));
    }
    void save(const std::string &path) const { check(wg_graph_save(get(), path.c_str())); }
    size_t serialized_size() const noexcept { return wg_graph_serialized_size(get()); }
    std::string serialize() const { return detail::serialized(wg_graph_serialize, get(), serialized_size()); }

    const wg_graph *get() const noexcept { return graph_.get(); }
    uint64_t vertex_count() const noexcept { return wg_graph_vertex_count(get()); }
    uint64_t edge_count() const noexcept { return wg_graph_edge_count(get()); }
    uint64_t kmer_count() const noexcept { return wg_graph_kmer_count(get()); }
    uint64_t size_bytes() const noexcept { return wg_graph_size_bytes(get()); }
    std::vector<wg_part> parts() const { return detail::listed<wg_part>(wg_graph_parts, get()); }
    uint32_t kind() const noexcept { return wg_graph_kind(get()); }
    uint32_t layout() const noexcept { return wg_graph_layout(get()); }
    uint32_t letters() const noexcept { return wg_graph_letters(get()); }
    uint32_t flags() const noexcept { return wg_graph_flags(get()); }
    uint64_t word_count() const noexcept { return wg_graph_word_count(get()); }
    uint32_t k() const noexcept { return wg_graph_k(get()); }
    bool is_canonical() const noexcept { return wg_graph_flags(get()) & WG_CANONICAL; }
    bool has_counts() const noexcept { return wg_graph_has_counts(get()); }
    SumsView out_degrees() const noexcept { return SumsView(wg_graph_out_degrees(get())); }
    SumsView in_degrees() const noexcept { return SumsView(wg_graph_in_degrees(get())); }

    std::vector<uint32_t> read_labels(uint64_t start, size_t count) const {
        std::vector<uint32_t> labels(count);
        check(wg_graph_read_labels(get(), start, count, labels.data()));
        return labels;
    }
    uint64_t label_rank(uint32_t label, uint64_t i) const { return detail::result<uint64_t>(wg_label_rank, get(), label, i); }
    uint64_t label_sum(uint32_t label) const { return detail::result<uint64_t>(wg_label_sum, get(), label); }
    wg_range step(wg_range range, uint32_t label) const {
        return detail::result<wg_range>(wg_backward_step, get(), range, label);
    }
    std::vector<wg_range> step_batch(std::vector<wg_range> ranges, const std::vector<uint32_t> &labels) const {
        detail::check_lengths(ranges.size(), labels.size(), "ranges and labels differ in length");
        check(wg_backward_step_batch(get(), ranges.data(), labels.data(), ranges.size(), ranges.data()));
        return ranges;
    }
    wg_range find_from(wg_range range, std::string_view pattern) const {
        return detail::result<wg_range>(wg_find_from, get(), range, detail::bytes(pattern), pattern.size());
    }
    wg_range find_from_wide(wg_range range, const std::vector<uint32_t> &pattern) const {
        return detail::result<wg_range>(wg_find_from_wide, get(), range, pattern.data(), pattern.size());
    }
    wg_range find(std::string_view pattern) const {
        return detail::result<wg_range>(wg_find, get(), detail::bytes(pattern), pattern.size());
    }
    // Whether some path spells the pattern. A canonical graph has both strands here, though find sees only the
    // stored ones: it contains a pattern of k letters or more if it has each of its k-mers, on either strand.
    // A trie contains any part of a word. Python's `in` differs there: it asks for a whole word, as find_word does.
    bool contains(std::string_view pattern) const {
        return detail::result<uint32_t>(wg_contains, get(), detail::bytes(pattern), pattern.size());
    }
    // `patterns` is any range of things that convert to string_view.
    template <class Strings> std::vector<wg_range> find_batch(const Strings &patterns) const {
        detail::Batch batch(patterns);
        std::vector<wg_range> found(batch.count());
        check(wg_find_batch(get(), detail::bytes(batch.letters), batch.offsets.data(), batch.count(), found.data()));
        return found;
    }
    // In the order of their vertices, as from wg_locate. Python's locate sorts them. For a text of both strands, use hits.
    std::vector<wg_occurrence> locate(std::string_view pattern) const {
        wg_range range = find(pattern);
        std::vector<wg_occurrence> found(range.end - range.start);
        check(wg_locate(get(), range, pattern.size(), found.data()));
        return found;
    }

    uint64_t sequence_count() const noexcept { return wg_graph_sequence_count(get()); }
    std::string_view sequence_name(uint64_t sequence) const { return detail::result<const char *>(wg_sequence_name, get(), sequence); }
    uint64_t sequence_len(uint64_t sequence) const { return detail::result<uint64_t>(wg_sequence_len, get(), sequence); }
    wg_region region(const std::string &text) const {
        return detail::result<wg_region>(wg_parse_region, get(), detail::c_string(text, "the region"));
    }
    // Their letters, one after another.
    std::string extract_batch(const std::vector<wg_region> &regions) const {
        size_t len = 0;
        // wg_extract refuses a region that is longer, before it writes anything.
        for (const wg_region &one : regions) len += std::min(one.end - one.start, sequence_len(one.sequence));
        std::string letters(len, '\0');
        check(wg_extract(get(), regions.data(), regions.size(), reinterpret_cast<uint8_t *>(letters.data())));
        return letters;
    }
    std::string extract(wg_region region) const { return extract_batch({region}); }
    template <class Strings> Hits hits(const Strings &patterns, uint32_t mismatches = 0, uint64_t max_hits = 0) const {
        const detail::Batch batch(patterns);
        return Hits(detail::result<wg_hits *>(wg_hits_new, get(), detail::bytes(batch.letters), batch.offsets.data(), batch.count(),
                                              mismatches, max_hits));
    }
    template <class Strings> std::vector<wg_mem> mems(const Strings &queries, uint64_t min_len) const {
        const detail::Batch batch(queries);
        std::vector<wg_mem> found(batch.count() + batch.letters.size() / 64);
        for (;;) {
            const size_t capacity = found.size();
            found.resize(detail::result<size_t>(wg_find_mems, get(), detail::bytes(batch.letters), batch.offsets.data(),
                                                batch.count(), min_len, found.data(), capacity));
            if (found.size() <= capacity) return found;
        }
    }
    Hits hits_of_mems(const std::vector<wg_mem> &mems, uint64_t max_hits = 0) const {
        return Hits(detail::result<wg_hits *>(wg_hits_of_mems, get(), mems.data(), mems.size(), max_hits));
    }

    Completions completions(std::string_view prefix) const {
        return Completions(detail::result<wg_completions *>(wg_completions_new, get(), detail::bytes(prefix), prefix.size()));
    }
    std::optional<uint64_t> find_word(std::string_view word) const {
        return detail::present(detail::result<uint64_t>(wg_find_word, get(), detail::bytes(word), word.size()));
    }
    std::optional<uint64_t> find_prefix(std::string_view prefix) const {
        return detail::present(detail::result<uint64_t>(wg_find_prefix, get(), detail::bytes(prefix), prefix.size()));
    }
    bool ends_word(uint64_t vertex) const { return detail::result<uint32_t>(wg_ends_word, get(), vertex); }

    std::vector<wg_edge> out_edges(uint64_t vertex) const { return detail::listed<wg_edge>(wg_out_edges, get(), vertex); }
    std::vector<wg_edge> in_edges(uint64_t vertex) const { return detail::listed<wg_edge>(wg_in_edges, get(), vertex); }
    std::optional<uint64_t> follow(uint64_t vertex, uint32_t label) const {
        return detail::present(detail::result<uint64_t>(wg_follow, get(), vertex, label));
    }
    std::string spell(uint64_t vertex, size_t most) const {
        std::string letters(most, '\0');
        letters.resize(detail::result<size_t>(wg_spell, get(), vertex, reinterpret_cast<uint8_t *>(letters.data()), most));
        return letters;
    }
    std::vector<uint32_t> spell_wide(uint64_t vertex, size_t most) const {
        std::vector<uint32_t> labels(most);
        labels.resize(detail::result<size_t>(wg_spell_wide, get(), vertex, labels.data(), most));
        return labels;
    }

    KmerCount count_kmers(std::string_view sequence) const {
        KmerCount count{};
        check(wg_count_kmers(get(), detail::bytes(sequence), sequence.size(), &count.kmers, &count.skipped_letters));
        return count;
    }
    std::vector<uint64_t> lookup_kmers(std::string_view sequence) const {
        std::vector<uint64_t> ids(std::max<size_t>(sequence.size() + 1, k()) - k());
        check(wg_lookup_kmers(get(), detail::bytes(sequence), sequence.size(), ids.data()));
        return ids;
    }
    template <class Strings> std::vector<uint64_t> lookup_kmers_batch(const Strings &sequences) const {
        return look_up(wg_lookup_kmers_batch, detail::Batch(sequences));
    }
    template <class Strings> std::vector<uint64_t> lookup_oriented(const Strings &sequences) const {
        return look_up(wg_lookup_oriented, detail::Batch(sequences));
    }
    // For each sequence, 1 if it has k-mers and at least that many and that fraction of them are present, and else 0.
    template <class Strings>
    std::vector<uint8_t> screen(const Strings &sequences, uint64_t min_kmers = 1, double min_fraction = 0) const {
        const detail::Batch batch(sequences);
        std::vector<uint8_t> matches(batch.count());
        check(wg_screen(get(), detail::bytes(batch.letters), batch.offsets.data(), batch.count(), min_kmers, min_fraction,
                        matches.data()));
        return matches;
    }
    // The sequences, with N for each letter that lies in a present k-mer.
    template <class Strings> std::vector<std::string> mask_sequences(const Strings &sequences) const {
        detail::Batch batch(sequences);
        uint8_t *letters = reinterpret_cast<uint8_t *>(batch.letters.data());
        detail::result<uint64_t>(wg_mask_sequences, get(), letters, batch.offsets.data(), batch.count());
        std::vector<std::string> masked;
        for (size_t s = 0; s < batch.count(); s++)
            masked.push_back(batch.letters.substr(batch.offsets[s], batch.offsets[s + 1] - batch.offsets[s]));
        return masked;
    }
    std::vector<uint32_t> matching_lengths(std::string_view sequence) const {
        return matching_lengths_batch(std::array{sequence});
    }
    template <class Strings> std::vector<uint32_t> matching_lengths_batch(const Strings &sequences) const {
        const detail::Batch batch(sequences);
        std::vector<uint32_t> lengths(batch.letters.size());
        check(wg_matching_lengths(get(), detail::bytes(batch.letters), batch.offsets.data(), batch.count(), lengths.data()));
        return lengths;
    }
    std::string kmer(uint64_t id) const {
        std::string letters(k(), '\0');
        check(wg_graph_read_kmers(get(), id, 1, reinterpret_cast<uint8_t *>(letters.data())));
        return letters;
    }
    std::array<uint64_t, 4> kmer_successors(uint64_t id) const { return by_letter(wg_kmer_successors, id); }
    std::array<uint64_t, 4> oriented_successors(uint64_t id) const { return by_letter(wg_oriented_successors, id); }
    std::array<uint64_t, 4> oriented_predecessors(uint64_t id) const { return by_letter(wg_oriented_predecessors, id); }
    // Four answers for each id.
    std::vector<uint64_t> oriented_successors_batch(const std::vector<uint64_t> &ids) const {
        return four_each(wg_oriented_successors_batch, ids);
    }
    std::vector<uint64_t> oriented_predecessors_batch(const std::vector<uint64_t> &ids) const {
        return four_each(wg_oriented_predecessors_batch, ids);
    }
    std::vector<uint64_t> oriented_neighbours(uint64_t id, bool backwards = false) const {
        std::vector<uint64_t> ids(4);
        ids.resize(detail::result<size_t>(wg_oriented_neighbours, get(), id, backwards, ids.data()));
        return ids;
    }
    wg_range kmer_predecessors(uint64_t id) const { return detail::result<wg_range>(wg_kmer_predecessors, get(), id); }
    // Calls visit(string_view) with each unitig.
    template <class Visit> void for_each_unitig(Visit visit) const {
        detail::Owner<wg_unitigs, wg_unitigs_free> all(detail::result<wg_unitigs *>(wg_unitigs_new, get()));
        for (wg_unitig one; (one = detail::result<wg_unitig>(wg_unitigs_next, all.get())).sequence;)
            visit(detail::text(one.sequence, one.len));
    }
    // Calls visit(const wg_unitig_record *, size_t) with each batch of the unitigs, within `keep` if there is one.
    // It may take a third argument, their colour sets: a const uint32_t * that is null without WG_UNITIG_COLOURS.
    // After that it may take a fourth, their UnitigLinks.
    template <class Visit>
    void for_each_unitig_batch(Visit visit, uint32_t flags = 0, uint32_t threads = 0,
                               const std::vector<uint64_t> *keep = nullptr, const Progress &progress = {}) const {
        detail::Watch watch{progress, {}};
        const Unitigs all = start_unitigs(flags, threads, keep, watch);
        for (;;) {
            const wg_unitig_record *batch;
            size_t count;
            watch.check(wg_unitigs_next_batch(all.get(), &batch, &count));
            if (count == 0) return;
            if constexpr (std::is_invocable_v<Visit &, const wg_unitig_record *&, size_t &>) visit(batch, count);
            else if constexpr (std::is_invocable_v<Visit &, const wg_unitig_record *&, size_t &, const uint32_t *>)
                visit(batch, count, wg_unitigs_colour_sets(all.get()));
            else visit(batch, count, wg_unitigs_colour_sets(all.get()), UnitigLinks(all.get()));
        }
    }
    // Writes the unitigs in a WG_UNITIG_FORMAT_, and gives their number. It asks for the links or the colours if the format has them.
    uint64_t write_unitigs(Writer &writer, uint32_t format, uint32_t flags = 0, uint32_t threads = 0,
                           const std::vector<uint64_t> *keep = nullptr, const Progress &progress = {}) const {
        detail::Watch watch{progress, {}};
        const uint32_t needed = format == WG_UNITIG_FORMAT_FASTA ? 0 : format == WG_UNITIG_FORMAT_RTAB ? WG_UNITIG_COLOURS : WG_UNITIG_LINKS;
        const Unitigs all = start_unitigs(flags | needed, threads, keep, watch);
        uint64_t count;
        watch.check(wg_unitigs_write(all.get(), format, writer.get(), &count));
        return count;
    }

    // The same graph, with the same ids, and just the annotations of some WG_ANNOTATE_ flags.
    Graph annotate(uint32_t flags) const { return Graph(detail::result<wg_graph *>(wg_graph_annotate, get(), flags)); }
    uint32_t annotations() const noexcept { return wg_graph_annotations(get()); }
    uint64_t unitig_count() const noexcept { return wg_graph_unitig_count(get()); }
    uint64_t unitig_len(uint64_t unitig) const { return detail::result<uint64_t>(wg_unitig_len, get(), unitig); }
    KmerPlaces kmer_unitigs(const std::vector<uint64_t> &oriented) const {
        KmerPlaces places{std::vector<uint64_t>(oriented.size()), std::vector<uint64_t>(oriented.size())};
        check(wg_kmer_unitigs(get(), oriented.data(), oriented.size(), places.unitigs.data(), places.offsets.data()));
        return places;
    }

    std::vector<uint32_t> kmer_counts(const std::vector<uint64_t> &ids) const {
        std::vector<uint32_t> counts(ids.size());
        check(wg_kmer_counts(get(), ids.data(), ids.size(), counts.data()));
        return counts;
    }
    std::vector<uint64_t> count_histogram(size_t len) const {
        std::vector<uint64_t> histogram(len);
        check(wg_count_histogram(get(), histogram.data(), len));
        return histogram;
    }

    uint32_t colour_count() const noexcept { return wg_graph_colour_count(get()); }
    uint32_t colour_set_count() const noexcept { return wg_graph_colour_set_count(get()); }
    std::string colour_name(uint32_t colour) const { return detail::result<const char *>(wg_colour_name, get(), colour); }
    uint64_t colour_kmer_count(uint32_t colour) const { return detail::result<uint64_t>(wg_colour_kmer_count, get(), colour); }
    std::vector<uint32_t> kmer_colours(uint64_t id) const { return detail::listed<uint32_t>(wg_kmer_colours, get(), id); }
    std::vector<uint32_t> kmer_colour_sets(const std::vector<uint64_t> &ids) const {
        std::vector<uint32_t> sets(ids.size());
        check(wg_kmer_colour_sets(get(), ids.data(), ids.size(), sets.data()));
        return sets;
    }
    std::vector<uint32_t> colour_set(uint32_t set) const { return detail::listed<uint32_t>(wg_colour_set, get(), set); }
    // The number of each colour. A name that none has throws, with the nearest in the message.
    std::vector<uint32_t> colours_named(const std::vector<std::string> &names) const {
        std::vector<const char *> texts;
        for (const std::string &name : names) texts.push_back(detail::colour_name(name));
        std::vector<uint32_t> colours(names.size());
        check(wg_colours_named(get(), texts.data(), texts.size(), colours.data()));
        return colours;
    }
    // A row for each set, end to end, with a 1 or a 0 for each colour.
    std::vector<uint8_t> colour_set_rows(const std::vector<uint32_t> &sets) const {
        std::vector<uint8_t> rows(sets.size() * colour_count());
        check(wg_colour_set_rows(get(), sets.data(), sets.size(), rows.data()));
        return rows;
    }
    std::vector<uint64_t> colour_set_kmer_counts(uint32_t threads = 0, const Progress &progress = {}) const {
        return table<uint64_t>(wg_colour_set_kmer_counts, colour_set_count(), threads, progress);
    }
    // Square matrices, row after row: the k-mers that each pair of colours shares, and its Mash distance.
    std::vector<uint64_t> compare_colours(uint32_t threads = 0, const Progress &progress = {}) const {
        return table<uint64_t>(wg_compare_colours, size_t{colour_count()} * colour_count(), threads, progress);
    }
    std::vector<double> colour_distances(uint32_t threads = 0, const Progress &progress = {}) const {
        return table<double>(wg_colour_distances, size_t{colour_count()} * colour_count(), threads, progress);
    }
    // The k-mers with all of some colours and none of others. A maximum of 0 is no limit.
    Graph select(const std::vector<uint32_t> &all_of, const std::vector<uint32_t> &none_of = {}, uint32_t min_colours = 0,
                 uint32_t max_colours = 0, uint64_t memory_limit = 0, const std::string &temp_dir = {}, uint32_t threads = 0,
                 const Progress &progress = {}) const {
        detail::Watch watch{progress, {}};
        wg_graph *selected;
        watch.check(wg_graph_select(get(), all_of.data(), all_of.size(), none_of.data(), none_of.size(), min_colours, max_colours,
                                    memory_limit, temp_dir.c_str(), threads, detail::Watch::report, &watch, &selected));
        return Graph(selected);
    }
    // Each colour gets its entry for a name, or is dropped for std::nullopt. Colours of one name become one.
    Graph recolour(const std::vector<std::optional<std::string>> &names, uint64_t memory_limit = 0, const std::string &temp_dir = {},
                   uint32_t threads = 0, const Progress &progress = {}) const {
        std::vector<const char *> texts;
        for (const auto &name : names) texts.push_back(name ? detail::colour_name(*name) : nullptr);
        detail::Watch watch{progress, {}};
        wg_graph *recoloured;
        watch.check(wg_graph_recolour(get(), texts.data(), texts.size(), memory_limit, temp_dir.c_str(), threads,
                                      detail::Watch::report, &watch, &recoloured));
        return Graph(recoloured);
    }

    // The same graph in another encoding, with the same vertices and ids.
    Graph recode(uint32_t encoding) const { return Graph(detail::result<wg_graph *>(wg_graph_recode, get(), encoding)); }
    Graph subset(const std::vector<uint64_t> &keep) const {
        return Graph(detail::result<wg_graph *>(wg_graph_subset, get(), keep.data(), keep.size()));
    }
    Graph combine(const Graph &other, uint32_t operation) const {
        return Graph(detail::result<wg_graph *>(wg_graph_combine, get(), other.get(), operation));
    }
    Graph combine_with_progress(const Graph &other, uint32_t operation, const Progress &progress) const {
        detail::Watch watch{progress, {}};
        wg_graph *combined;
        watch.check(wg_graph_combine_with_progress(get(), other.get(), operation, detail::Watch::report, &watch, &combined));
        return Graph(combined);
    }
    Graph combine_all(const std::vector<const Graph *> &others, uint32_t operation, uint64_t memory_limit = 0,
                      const std::string &temp_dir = {}, uint32_t threads = 0, const Progress &progress = {}) const {
        std::vector<const wg_graph *> all{get()};
        for (const Graph *other : others) all.push_back(other ? other->get() : nullptr);
        detail::Watch watch{progress, {}};
        wg_graph *combined;
        watch.check(wg_graph_combine_all(all.data(), all.size(), operation, memory_limit, temp_dir.c_str(), threads,
                                         detail::Watch::report, &watch, &combined));
        return Graph(combined);
    }
    uint64_t shared_kmers(const Graph &other, uint32_t threads = 0, const Progress &progress = {}) const {
        detail::Watch watch{progress, {}};
        uint64_t shared;
        watch.check(wg_graph_shared_kmers(get(), other.get(), threads, detail::Watch::report, &watch, &shared));
        return shared;
    }
    void save_table(const std::string &path, uint64_t memory_limit = 0, const std::string &temp_dir = {}, uint32_t threads = 0,
                    const Progress &progress = {}) const {
        detail::Watch watch{progress, {}};
        watch.check(
            wg_graph_save_table(get(), path.c_str(), memory_limit, temp_dir.c_str(), threads, detail::Watch::report, &watch));
    }

  private:
    template <class Call> std::vector<uint64_t> look_up(Call call, const detail::Batch &batch) const {
        size_t count = 0;
        for (size_t i = 0; i < batch.count(); i++)
            count += std::max<uint64_t>(batch.offsets[i + 1] - batch.offsets[i] + 1, k()) - k();
        std::vector<uint64_t> ids(count);
        check(call(get(), detail::bytes(batch.letters), batch.offsets.data(), batch.count(), ids.data()));
        return ids;
    }
    template <class T, class Call> std::vector<T> table(Call call, size_t len, uint32_t threads, const Progress &progress) const {
        detail::Watch watch{progress, {}};
        std::vector<T> entries(len);
        watch.check(call(get(), threads, detail::Watch::report, &watch, entries.data(), len));
        return entries;
    }
    template <class Call> std::array<uint64_t, 4> by_letter(Call call, uint64_t id) const {
        std::array<uint64_t, 4> ids{};
        check(call(get(), id, ids.data()));
        return ids;
    }
    template <class Call> std::vector<uint64_t> four_each(Call call, const std::vector<uint64_t> &ids) const {
        std::vector<uint64_t> answers(4 * ids.size());
        check(call(get(), ids.data(), ids.size(), answers.data()));
        return answers;
    }
    using Unitigs = detail::Owner<wg_unitigs, wg_unitigs_free>;
    Unitigs start_unitigs(uint32_t flags, uint32_t threads, const std::vector<uint64_t> *keep, detail::Watch &watch) const {
        // An empty vector may have no address, and would be taken for no mask.
        const uint64_t none = 0, *words = !keep ? nullptr : keep->empty() ? &none : keep->data();
        Unitigs all(detail::result<wg_unitigs *>(wg_unitigs_new_within, get(), words, keep ? keep->size() : 0, flags, threads));
        check(wg_unitigs_set_progress(all.get(), detail::Watch::report, &watch));
        return all;
    }

    detail::Owner<wg_graph, wg_graph_free> graph_;
};

// A sequence's number of k-mers, and each colour that holds enough of them with how many, in rising order.
struct ColourMatch {
    uint64_t kmers;
    std::vector<std::pair<uint32_t, uint64_t>> held;
};

// Each thread needs its own.
class ColourMatcher {
  public:
    explicit ColourMatcher(const Graph &graph) : matcher_(detail::result<wg_colour_matcher *>(wg_colour_matcher_new, graph.get())) {}
    wg_colour_matcher *get() noexcept { return matcher_.get(); }
    // Takes WG_MATCH_ flags, for later runs.
    ColourMatcher &set_flags(uint32_t flags) {
        check(wg_colour_matcher_set_flags(get(), flags));
        return *this;
    }
    uint32_t flags() const noexcept { return wg_colour_matcher_flags(matcher_.get()); }
    template <class Strings> std::vector<ColourMatch> run(const Strings &sequences, double min_fraction = 0) {
        const detail::Batch batch(sequences);
        const auto found = detail::result<wg_colour_matches>(wg_match_colours, get(), detail::bytes(batch.letters),
                                                             batch.offsets.data(), batch.count(), min_fraction);
        std::vector<ColourMatch> all(batch.count() / (flags() & WG_MATCH_PAIRED ? 2 : 1));
        for (size_t s = 0; s < all.size(); s++) {
            all[s].kmers = found.kmers[s];
            for (uint64_t i = found.starts[s]; i < found.starts[s + 1]; i++) all[s].held.emplace_back(found.colours[i], found.held[i]);
        }
        return all;
    }
    // Counts each answer of the latest run for its only colour, or else for each of its colours. Both have a number for each colour.
    void add_to_totals(std::vector<uint64_t> &alone, std::vector<uint64_t> &shared) const {
        detail::check_lengths(alone.size(), shared.size(), "the two totals differ in length");
        check(wg_colour_matcher_add_to_totals(matcher_.get(), alone.data(), shared.data(), alone.size()));
    }

  private:
    detail::Owner<wg_colour_matcher, wg_colour_matcher_free> matcher_;
};

class Builder {
  public:
    // Takes over a handle.
    explicit Builder(wg_builder *builder) noexcept : builder_(builder) {}
    // One strand, unless the flags are WG_CANONICAL or WG_BOTH_STRANDS.
    static Builder de_bruijn(uint32_t k, uint32_t flags = 0) {
        return Builder(detail::result<wg_builder *>(wg_builder_new_de_bruijn, k, flags));
    }
    static Builder text(uint32_t flags = WG_BOTH_STRANDS) { return Builder(detail::result<wg_builder *>(wg_builder_new_text, flags)); }
    static Builder trie() { return Builder(detail::result<wg_builder *>(wg_builder_new_trie)); }
    static Builder paths() { return Builder(detail::result<wg_builder *>(wg_builder_new_paths)); }
    static Builder cycles() { return Builder(detail::result<wg_builder *>(wg_builder_new_cycles)); }

    wg_builder *get() noexcept { return builder_.get(); }
    Builder &set_threads(uint32_t threads) { return then(wg_builder_set_threads(get(), threads)); }
    Builder &set_memory_limit(uint64_t bytes) { return then(wg_builder_set_memory_limit(get(), bytes)); }
    Builder &set_temp_dir(const std::string &path) { return then(wg_builder_set_temp_dir(get(), path.c_str())); }
    Builder &set_min_count(uint32_t count) { return then(wg_builder_set_min_count(get(), count)); }
    Builder &set_max_count(uint32_t count) { return then(wg_builder_set_max_count(get(), count)); }
    Builder &set_keep_counts(bool keep = true) { return then(wg_builder_set_keep_counts(get(), keep)); }
    Builder &set_sample_rate(uint32_t rate) { return then(wg_builder_set_sample_rate(get(), rate)); }
    Builder &set_letters(uint32_t letters) { return then(wg_builder_set_letters(get(), letters)); }
    Builder &set_gfa_paths(bool paths = true) { return then(wg_builder_set_gfa_paths(get(), paths)); }
    Builder &set_colour(const std::string &name) { return then(wg_builder_set_colour(get(), detail::colour_name(name))); }
    Builder &set_record_colours(bool each = true) { return then(wg_builder_set_record_colours(get(), each)); }
    Builder &set_progress(Progress progress) {
        auto watched = std::make_unique<Watched>(std::move(progress));
        check(wg_builder_set_progress(get(), detail::Watch::report, &watched->watch));
        watched_ = std::move(watched);
        return *this;
    }
    Builder &add(std::string_view sequence) { return then(wg_builder_add(get(), detail::bytes(sequence), sequence.size())); }
    Builder &add_weighted(std::string_view sequence, uint32_t weight) {
        return then(wg_builder_add_weighted(get(), detail::bytes(sequence), sequence.size(), weight));
    }
    Builder &add_named(const std::string &name, std::string_view sequence) {
        return then(wg_builder_add_named(get(), detail::c_string(name, "the name"), detail::bytes(sequence), sequence.size()));
    }
    Builder &add_words(const std::string &path) { return then(wg_builder_add_words(get(), path.c_str())); }
    Builder &add_table(const std::string &path) { return then(wg_builder_add_table(get(), path.c_str())); }
    Builder &add_file(const std::string &path) { return then(wg_builder_add_file(get(), path.c_str())); }
    Builder &add_colour_list(const std::string &path) { return then(wg_builder_add_colour_list(get(), path.c_str())); }
    Builder &add_graph(const Graph &graph) { return then(wg_builder_add_graph(get(), graph.get())); }
    Builder &add_tally(std::string_view tally) { return then(wg_builder_add_tally(get(), detail::bytes(tally), tally.size())); }
    std::string tally(uint32_t part, uint32_t parts) {
        wg_tally *tally;
        then(wg_builder_tally(get(), part, parts, &tally));
        const detail::Owner<wg_tally, wg_tally_free> made(tally);
        return std::string(detail::text(wg_tally_bytes(made.get()), wg_tally_len(made.get())));
    }
    // The doubts about the input since the last such call.
    std::vector<std::string> take_warnings() {
        std::vector<std::string> all;
        while (const char *warning = detail::result<const char *>(wg_builder_next_warning, get())) all.emplace_back(warning);
        return all;
    }
    uint64_t skipped_letters() const noexcept { return wg_builder_skipped_letters(builder_.get()); }
    uint64_t empty_segments() const noexcept { return wg_builder_empty_segments(builder_.get()); }
    uint64_t misfit_links() const noexcept { return wg_builder_misfit_links(builder_.get()); }
    std::optional<std::string> misfit_overlap() const {
        const char *overlap = wg_builder_misfit_overlap(builder_.get());
        return overlap ? std::optional<std::string>(overlap) : std::nullopt;
    }
    Graph finish(uint32_t encoding = WG_ENCODING_AUTO) {
        wg_graph *graph;
        then(wg_builder_finish(get(), encoding, &graph));
        return Graph(graph);
    }

  private:
    // It has an address of its own, which a move of the builder does not change.
    struct Watched {
        explicit Watched(Progress callback) : progress(std::move(callback)) {}
        Progress progress;
        detail::Watch watch{progress, {}};
    };
    Builder &then(wg_status status) {
        if (watched_ && watched_->watch.thrown) std::rethrow_exception(std::exchange(watched_->watch.thrown, nullptr));
        check(status);
        return *this;
    }

    std::unique_ptr<Watched> watched_;
    detail::Owner<wg_builder, wg_builder_free> builder_;
};

// Calls visit(header, sequence), two string_views, with each record of a FASTA, FASTQ, BAM or GFA file.
template <class Visit> void for_each_record(const std::string &path, Visit visit) {
    detail::Owner<wg_reader, wg_reader_free> reader(detail::result<wg_reader *>(wg_reader_open, path.c_str()));
    for (wg_record one; (one = detail::result<wg_record>(wg_reader_next, reader.get())).sequence;)
        visit(detail::text(one.header, one.header_len), detail::text(one.sequence, one.len));
}

// Its views are valid while it is visited.
struct WholeRecord {
    std::string_view header, sequence;
    std::optional<std::string_view> qualities;
    std::string_view text;
};

namespace detail {

template <class Visit> void each_whole_record(wg_reader *opened, Visit &visit, uint32_t flags) {
    const Owner<wg_reader, wg_reader_free> reader(opened);
    check(wg_reader_set_flags(opened, flags));
    for (wg_whole_record one; (one = result<wg_whole_record>(wg_reader_next_whole, opened)).text;) {
        const wg_record &record = one.record;
        visit(WholeRecord{text(record.header, record.header_len), text(record.sequence, record.len),
                          one.qualities ? std::optional(text(one.qualities, record.len)) : std::nullopt,
                          text(one.text, one.text_len)});
    }
}

} // namespace detail

// The same with visit(const WholeRecord &), and any WG_READ_ flags.
template <class Visit> void for_each_whole_record(const std::string &path, Visit visit, uint32_t flags = 0) {
    detail::each_whole_record(detail::result<wg_reader *>(wg_reader_open, path.c_str()), visit, flags);
}

// The same for paired reads, whose mates come in turn. Without `mates_path`, they alternate in the one file.
template <class Visit>
void for_each_mate(const std::string &path, const std::optional<std::string> &mates_path, Visit visit, uint32_t flags = 0) {
    const char *mates = mates_path ? mates_path->c_str() : nullptr;
    detail::each_whole_record(detail::result<wg_reader *>(wg_reader_open_pairs, path.c_str(), mates), visit, flags);
}

// All that comes before a BAM file's first record, or nothing for another format.
inline std::optional<std::string> bam_header(const std::string &path) {
    const detail::Owner<wg_reader, wg_reader_free> reader(detail::result<wg_reader *>(wg_reader_open, path.c_str()));
    const uint8_t *bytes;
    size_t len;
    check(wg_reader_bam_header(reader.get(), &bytes, &len));
    return bytes ? std::optional(std::string(detail::text(bytes, len))) : std::nullopt;
}

} // namespace wheeler

#endif
