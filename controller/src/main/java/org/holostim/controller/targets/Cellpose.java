package org.holostim.controller.targets;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.holostim.controller.formats.internal.Node;
import org.holostim.controller.formats.internal.PickleNode;
import org.holostim.controller.numpy.Value;
import org.holostim.controller.stack.Stack;

/** Cellpose's *_seg.npy. After its upsampling, the masks have more pixels than the microscope's image, whose scale the user gives. */
final class Cellpose {
    private Cellpose() {}

    static Regions read(Value saved, Import given, Consumer<String> notes) {
        Stack masks = Stack.of(saved.get("masks").orElseThrow().array());
        Regions regions = Masks.read(masks, given, notes);
        var own = new Import.Size(masks.width(), masks.height());
        Node seg = new PickleNode(saved);
        // The window for volumes saves whichever size it is showing.
        boolean likeRestored = seg.get("img_restore")
                .flatMap(Node::numbers)
                .map(image -> Collections.indexOfSubList(image.shape(), List.of(own.height(), own.width())) >= 0)
                .orElse(true);
        if (!seg.textAt("restore").contains("upsample") || (masks.planes() > 1 && !likeRestored)) {
            return regions;
        }
        // Cellpose rounds the new sides down. From its command line it saves a ratio of 1, whatever it used.
        Optional<Import.Size> original = seg.number("ratio")
                .filter(ratio -> ratio != 1 && ratio > 0.01 && ratio < 100)
                .map(ratio -> new Import.Size(
                        (int) Math.ceil(own.width() / ratio - 1e-6), (int) Math.ceil(own.height() / ratio - 1e-6)))
                .or(given::statedSize);
        if (original.isEmpty()) {
            notes.accept("was upsampled by a factor that it does not state, so its " + own
                    + " pixels are taken for the image's own; pass the microscope's --image-size to undo that");
            return regions;
        }
        Import.Size size = original.get();
        double xFactor = (double) size.width() / own.width();
        double yFactor = (double) size.height() / own.height();
        if (Math.abs(xFactor * own.height() - size.height()) > 2) {
            throw new IllegalArgumentException("has masks of " + own + " pixels, which cannot have been upsampled from "
                    + size + "; check --image-size");
        }
        notes.accept("has masks that Cellpose upsampled to " + own + " pixels, which are taken back to the image's "
                + size + "; the scale is that of the image");
        return new Regions(
                regions.all().stream()
                        .map(cell -> cell.movedTo(
                                        (cell.x() + 0.5) * xFactor - 0.5, (cell.y() + 0.5) * yFactor - 0.5, cell.z())
                                .withOutlineScaled(xFactor, yFactor))
                        .toList(),
                regions.lateral(),
                regions.axial(),
                ImageFacts.sized(original).withBackdrop(regions.image().backdrop()));
    }
}
