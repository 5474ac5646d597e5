package org.holostim.controller.targets;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.holostim.controller.formats.internal.Node;
import org.holostim.controller.formats.internal.PickleNode;
import org.holostim.controller.json.Json;
import org.holostim.controller.numpy.Npy;

/**
 * What Suite2p's settings say of one folder's image.
 *
 * @param field where a mesoscope's field starts among all the fields
 * @param plane from 0
 * @param cropped whether Suite2p cut dead columns or rows from a Scanbox recording
 */
record Suite2pSettings(
        Optional<Import.Size> size,
        Optional<Double> aspect,
        Optional<Offset> field,
        Optional<Integer> plane,
        Optional<Integer> planes,
        boolean cropped) {
    private static final Pattern PLANE_FOLDER = Pattern.compile("(?s)(?:.*[/\\\\])?plane(\\d{1,4})[/\\\\]?");

    /** How far from a square a field may be, and still count as one. */
    private static final double SQUARE = 0.05;

    static final Suite2pSettings NONE = of(Node.NOTHING);

    record Offset(int xPx, int yPx) {}

    static Suite2pSettings of(Node ops) {
        Function<String, Optional<Integer>> whole = key -> ops.number(key).map(Double::intValue);
        // As in Suite2p's own window, a diameter of two numbers, y and x, overrules the aspect.
        double[] diameter = ops.values("diameter");
        Optional<Double> aspect = (diameter.length == 2 && diameter[0] != diameter[1]
                        ? Optional.of(diameter[0] / diameter[1])
                        : ops.number("aspect"))
                .filter(ratio -> ratio > 0.01 && ratio < 100 && Math.abs(ratio - 1) > 1e-6);
        return new Suite2pSettings(
                whole.apply("Lx")
                        .flatMap(width -> whole.apply("Ly").map(height -> new Import.Size(width, height)))
                        .filter(size -> size.width() > 0 && size.height() > 0),
                aspect,
                whole.apply("dx").flatMap(x -> whole.apply("dy").map(y -> new Offset(x, y))),
                whole.apply("iplane").or(() -> planeNumber(ops.textAt("save_path"))),
                whole.apply("nplanes"),
                Stream.of("sbx_ndeadcols", "sbx_ndeadrows")
                        .anyMatch(key -> whole.apply(key).orElse(0) > 0));
    }

    /** They were in ops.npy until Suite2p 1.0, and are in db.npy and settings.npy since. */
    static Suite2pSettings in(Path folder) {
        return Stream.of("db.npy", "ops.npy", "settings.npy")
                .flatMap(name -> dictionary(folder.resolve(name), Suite2pSettings::of).stream())
                .reduce(NONE, Suite2pSettings::or);
    }

    /** Reads what is wanted of a saved dictionary, if the file is there. */
    static <T> Optional<T> dictionary(Path file, Function<Node, T> reader) {
        return Files.isRegularFile(file)
                ? Suite2p.beside(
                        file,
                        bytes -> new PickleNode(Npy.readPastOtherObjects(bytes))
                                .items().stream().findFirst().map(reader))
                : Optional.empty();
    }

    /** Of a path that ends like plane2. */
    static Optional<Integer> planeNumber(String path) {
        return Optional.of(PLANE_FOLDER.matcher(path))
                .filter(Matcher::matches)
                .map(name -> Integer.valueOf(name.group(1)));
    }

    private Suite2pSettings or(Suite2pSettings other) {
        return new Suite2pSettings(
                size.or(other::size),
                aspect.or(other::aspect),
                field.or(other::field),
                plane.or(other::plane),
                planes.or(other::planes),
                cropped || other.cropped);
    }

    /**
     * Suite2p defines the aspect as a pixel's width over its height. It hardly uses it, though, and users enter the inverse
     * too, such as 2.5 for a square field of 500 by 200 pixels. That case shows in the image's sides.
     */
    Optional<ImageFacts.Stretch> stretch(Optional<Import.Size> image) {
        return aspect.map(ratio -> {
            String stated = "has an aspect of " + Json.plain(ratio);
            return image.filter(sides -> Math.abs(ratio - 1) > 2 * SQUARE
                            && Math.abs(ratio * sides.height() / sides.width() - 1) < SQUARE)
                    .map(
                            sides -> new ImageFacts.Stretch(
                                    ratio,
                                    stated + ", which makes its " + sides
                                            + " pixels a square field if it is a pixel's height over its width, although Suite2p defines the inverse"))
                    .orElse(new ImageFacts.Stretch(
                            1 / ratio, stated + ", which Suite2p defines as a pixel's width over its height"));
        });
    }
}
