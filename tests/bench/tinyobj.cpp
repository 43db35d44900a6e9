// Prints the milliseconds that tinyobjloader takes to parse a file.
#include <chrono>
#include <cstdio>
#include <tiny_obj_loader.h>

int main(int, char **argv) {
    tinyobj::attrib_t attributes;
    std::vector<tinyobj::shape_t> shapes;
    std::vector<tinyobj::material_t> materials;
    std::string warning, error;
    auto started = std::chrono::steady_clock::now();
    bool loaded = tinyobj::LoadObj(&attributes, &shapes, &materials, &warning, &error, argv[1]);
    std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - started;
    std::printf("%f\n", taken.count());
    return loaded ? 0 : 1;
}
