// What a C++ programmer assembles from sdsl-lite. Each loop over queries is in here, so that the
// peer's code is inlined into it.
#include <numeric>
#include <sdsl/bit_vectors.hpp>
#include <sdsl/wavelet_trees.hpp>

using namespace sdsl;

// A value v is v - 1 + raise zeros and a one. `first` skips leading zeros.
static bit_vector unary(const uint32_t *values, size_t first, size_t len, uint64_t raise) {
    bit_vector bits(std::accumulate(values, values + len, raise * (len - first)), 0);
    for (size_t i = first, end = 0; i < len; i++) bits[(end += values[i] + raise) - 1] = 1;
    return bits;
}

template <class Bits, class Select> struct OutDegrees {
    Bits bits;
    Select select;
    OutDegrees(const uint32_t *values, size_t len) : bits(unary(values, 0, len, 1)), select(&bits) {}
    uint64_t operator()(uint64_t i) const { return i ? select(i) + 1 - i : 0; }
    uint64_t bytes() const { return size_in_bytes(bits) + size_in_bytes(select); }
};

template <class Bits, class Rank> struct InDegrees {
    uint64_t sources;
    Bits bits;
    Rank rank;
    InDegrees(const uint32_t *values, size_t len)
        : sources(std::find_if(values, values + len, [](uint32_t value) { return value; }) - values),
          bits(unary(values, sources, len, 0)), rank(&bits) {}
    uint64_t operator()(uint64_t j) const { return sources + rank(j); }
    uint64_t bytes() const { return size_in_bytes(bits) + size_in_bytes(rank); }
};

using PlainOut = OutDegrees<bit_vector, select_support_mcl<>>;
using PlainIn = InDegrees<bit_vector, rank_support_v5<>>;

struct Peer {
    virtual ~Peer() = default;
    virtual uint64_t bytes() const = 0;
    virtual void answer(const uint64_t *queries, size_t count, uint64_t *out) const = 0;
};

template <class Degrees> struct PeerOf : Peer {
    Degrees degrees;
    PeerOf(const uint32_t *values, size_t len) : degrees(values, len) {}
    uint64_t bytes() const override { return degrees.bytes(); }
    void answer(const uint64_t *queries, size_t count, uint64_t *out) const override {
        for (size_t i = 0; i < count; i++) out[i] = degrees(queries[i]);
    }
};

struct Index {
    PlainOut out;
    PlainIn in;
    uint64_t vertices, smaller[257] = {};
    // Without the select support, which a search does not need.
    wt_huff<bit_vector, rank_support_v5<>, select_support_scan<1>, select_support_scan<0>> labels;
};

extern "C" {

// Kinds 0 to 2 answer sum, and 3 to 5 search: plain, RRR and Elias-Fano.
Peer *sdsl_sums_new(uint32_t kind, const uint32_t *values, size_t len) {
    switch (kind) {
    case 0: return new PeerOf<PlainOut>(values, len);
    case 1: return new PeerOf<OutDegrees<rrr_vector<63>, rrr_vector<63>::select_1_type>>(values, len);
    case 2: return new PeerOf<OutDegrees<sd_vector<>, sd_vector<>::select_1_type>>(values, len);
    case 3: return new PeerOf<PlainIn>(values, len);
    case 4: return new PeerOf<InDegrees<rrr_vector<63>, rrr_vector<63>::rank_1_type>>(values, len);
    default: return new PeerOf<InDegrees<sd_vector<>, sd_vector<>::rank_1_type>>(values, len);
    }
}
uint64_t sdsl_sums_bytes(const Peer *peer) { return peer->bytes(); }
void sdsl_sums_answer(const Peer *peer, const uint64_t *queries, size_t count, uint64_t *out) {
    peer->answer(queries, count, out);
}
void sdsl_sums_free(Peer *peer) { delete peer; }

Index *sdsl_index_new(const uint32_t *out, const uint32_t *in, size_t vertices, const uint32_t *labels, size_t edges) {
    Index *index = new Index{{out, vertices}, {in, vertices}, vertices};
    int_vector<8> text(edges);
    for (size_t i = 0; i < edges; i++) index->smaller[(text[i] = labels[i]) + 1]++;
    std::partial_sum(index->smaller, index->smaller + 257, index->smaller);
    construct_im(index->labels, text);
    return index;
}
uint64_t sdsl_index_bytes(const Index *index) {
    return index->out.bytes() + index->in.bytes() + size_in_bytes(index->labels);
}
// Two numbers per pattern: the start and the end of its range.
void sdsl_index_find(const Index *index, const uint8_t *patterns, const uint64_t *offsets, size_t count, uint64_t *out) {
    for (size_t p = 0; p < count; p++) {
        uint64_t start = 0, end = index->vertices;
        for (uint64_t i = offsets[p]; i < offsets[p + 1] && start < end; i++) {
            uint8_t label = patterns[i];
            uint64_t x = index->smaller[label] + index->labels.rank(index->out(start), label);
            uint64_t y = index->smaller[label] + index->labels.rank(index->out(end), label);
            start = x < y ? index->in(x) : 0;
            end = x < y ? index->in(y - 1) + 1 : 0;
        }
        out[2 * p] = start;
        out[2 * p + 1] = end;
    }
}
void sdsl_index_free(Index *index) { delete index; }
}
