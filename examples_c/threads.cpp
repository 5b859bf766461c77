// Counts how many k-mers of some reads a genome has, with several threads on one graph.
#include <future>
#include <iostream>
#include <thread>
#include <wheeler.hpp>

int main(int argc, char **argv) try {
    if (argc != 3) {
        std::cerr << "Usage: wg-threads GENOME READS\n";
        return 2;
    }
    const wheeler::Graph graph = wheeler::Builder::de_bruijn(31, WG_BOTH_STRANDS).add_file(argv[1]).finish();

    std::vector<std::vector<std::string>> shares(std::max(2u, std::thread::hardware_concurrency()));
    size_t reads = 0;
    wheeler::for_each_record(argv[2], [&](std::string_view, std::string_view read) {
        shares[reads++ % shares.size()].emplace_back(read);
    });
    std::vector<std::future<std::vector<uint64_t>>> answers;
    for (const auto &share : shares)
        answers.push_back(std::async(std::launch::async, [&] { return graph.lookup_kmers_batch(share); }));

    uint64_t kmers = 0, present = 0;
    for (auto &answer : answers) {
        for (uint64_t id : answer.get()) {
            kmers++;
            present += id != WG_ABSENT;
        }
    }
    std::cout << "reads\t" << reads << "\nk-mers\t" << kmers << "\npresent\t" << present << '\n';
} catch (const std::exception &error) {
    std::cerr << "wg-threads: " << error.what() << '\n';
    return 1;
}
