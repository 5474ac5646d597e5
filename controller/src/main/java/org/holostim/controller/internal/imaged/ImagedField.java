package org.holostim.controller.internal.imaged;

import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.Optional;
import org.holostim.drivers.rig.SamplePoint;

/** The cells of a targets file, and the image in which they were found. */
public record ImagedField(List<Cell> cells, Optional<Image> image) {
    /** Its outline is empty if the file has none. */
    public record Cell(SamplePoint centre, List<SamplePoint> outline) {}

    /** A grey picture, and where it lies in the sample. */
    public record Image(BufferedImage greys, Rectangle2D placeUm) {}
}
