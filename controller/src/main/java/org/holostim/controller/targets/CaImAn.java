package org.holostim.controller.targets;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.formats.internal.Node;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.json.Json;

/** CaImAn's HDF5. It saves what it lacks as the text NoneType, which has no numbers. */
final class CaImAn {
    private CaImAn() {}

    static boolean wrote(Node root) {
        return root.at("estimates/A").isPresent();
    }

    static Regions read(Node root, Import given, Consumer<String> notes) {
        Numbers matrix = matrix(root.at("estimates/A").orElseThrow());
        List<Integer> sides = Footprints.sides(
                        matrix,
                        Stream.of("dims", "estimates/dims", "params/data/dims").map(root::values),
                        given)
                .orElseThrow(() -> Footprints.lacksSides(matrix));
        Footprints footprints = Footprints.ofColumns(matrix, sides);
        root.number("params/online/ds_factor")
                .filter(factor -> factor != 1)
                .ifPresent(factor -> notes.accept(
                        "was analysed with a ds_factor of " + Json.plain(factor) + ", and its footprints are "
                                + sides.get(1) + "x" + sides.get(0) + " pixels; --um-per-px must be for that size"));
        double[] dxy = root.values("params/data/dxy");
        if (dxy.length >= 2 && dxy[0] != dxy[1] && given.hints().umPerPxY().isEmpty()) {
            notes.accept("has a dxy of " + Json.plain(dxy[0]) + " and " + Json.plain(dxy[1])
                    + ", which is not used; if its pixels are not square, pass --um-per-px XxY");
        }
        Set<Integer> good = indices(root, "estimates/idx_components", footprints.count());
        // Before the components are judged, and after the bad ones are removed, both lists are absent or empty.
        boolean judged = !good.isEmpty()
                || !indices(root, "estimates/idx_components_bad", footprints.count())
                        .isEmpty();
        return footprints.regions(Integer::toString, n -> !judged || good.contains(n), "idx_components", given, notes);
    }

    private static Numbers matrix(Node saved) {
        double[] shape = saved.values("shape");
        if (shape.length == 2) {
            return Numbers.ofSparseColumns(
                    shape[0], saved.values("indptr"), () -> saved.values("indices"), () -> saved.values("data"));
        }
        return saved.numbers()
                .filter(dense -> dense.shape().size() == 2)
                .orElseThrow(
                        () -> new IllegalArgumentException("is CaImAn's, and has no footprints yet in estimates/A"));
    }

    private static Set<Integer> indices(Node root, String path, int count) {
        double[] listed = root.at(path)
                .flatMap(Node::numbers)
                .filter(list -> list.shape().size() == 1)
                .map(Numbers::toArray)
                .orElseGet(() -> new double[0]);
        if (Arrays.stream(listed).anyMatch(index -> !(index >= 0 && index < count))) {
            throw new IllegalArgumentException(
                    "has " + count + " footprints, and " + path + " lists others; they are not from one run");
        }
        return Arrays.stream(listed).mapToObj(index -> (int) index).collect(Collectors.toSet());
    }
}
