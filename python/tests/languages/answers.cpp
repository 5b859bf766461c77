// As answers.c, through the C++ wrapper.
#include <iostream>
#include <wheeler.hpp>

static void say(uint64_t number) { std::cout << number << ' '; }

static void say(wg_range range) {
    say(range.start);
    say(range.end);
}

static void say(wg_edge edge) {
    say(edge.vertex);
    say(edge.label);
}

static void say(wg_occurrence found) { say(found.sequence * 1024 + found.offset); }

template <class Items> static void say_all(const Items &items) {
    for (auto item : items) say(item);
}

static void answer(const wheeler::Graph &graph, const std::string &verb, const std::string &text) {
    const uint64_t number = std::strtoull(text.c_str(), nullptr, 10);
    if (verb == "contains") say(graph.contains(text));
    else if (verb == "find") say(graph.find(text));
    else if (verb == "find_batch") say_all(graph.find_batch(std::array{text}));
    else if (verb == "find_word") say(graph.find_word(text).value_or(WG_ABSENT));
    else if (verb == "locate") say_all(graph.locate(text));
    else if (verb == "lookup_kmers") say_all(graph.lookup_kmers(text));
    else if (verb == "lookup_oriented") say_all(graph.lookup_oriented(std::array{text}));
    else if (verb == "out_edges") say_all(graph.out_edges(number));
    else if (verb == "in_edges") say_all(graph.in_edges(number));
    else if (verb == "follow") say(graph.follow(number, 'A').value_or(WG_ABSENT));
    else if (verb == "step") say(graph.step({0, number}, 'A'));
    else if (verb == "spell") say_all(graph.spell(number, 6));
    else if (verb == "sum") say(graph.out_degrees().sum(number));
    else if (verb == "search") say(graph.in_degrees().search(number));
    else if (verb == "kmer") say_all(graph.kmer(number));
    else if (verb == "kmer_counts") say_all(graph.kmer_counts({number}));
    else if (verb == "kmer_successors") say_all(graph.kmer_successors(number));
    else if (verb == "kmer_predecessors") say(graph.kmer_predecessors(number));
    else if (verb == "oriented_successors") say_all(graph.oriented_successors(number));
    else if (verb == "oriented_predecessors") say_all(graph.oriented_predecessors(number));
    else if (verb == "oriented_neighbours") say_all(graph.oriented_neighbours(number, true));
    else if (verb == "count_histogram") say_all(graph.count_histogram(4));
    else if (verb == "sizes")
        say_all(std::array<uint64_t, 7>{graph.vertex_count(), graph.edge_count(), graph.kmer_count(), graph.size_bytes(),
                                        graph.k(), graph.is_canonical(), graph.has_counts()});
    else if (verb == "unitigs")
        graph.for_each_unitig([](std::string_view unitig) {
            say(unitig.size());
            say_all(unitig);
        });
    else throw std::invalid_argument(verb);
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    const wheeler::Graph graph = wheeler::Graph::load(argv[1]);
    for (std::string line; std::getline(std::cin, line); std::cout << '\n') {
        const size_t space = line.find(' ');
        try {
            answer(graph, line.substr(0, space), line.substr(space + 1));
        } catch (const wheeler::Error &error) {
            std::cout << error.what();
        }
    }
}
