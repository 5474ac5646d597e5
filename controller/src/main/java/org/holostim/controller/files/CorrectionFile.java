package org.holostim.controller.files;

import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.MemoryCacheImageInputStream;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.SlmSpec;

/** Reads a wavefront correction: an 8-bit grey BMP or PNG of the SLM's size, in which 256 levels are one wave. */
public final class CorrectionFile {
    private CorrectionFile() {}

    public static PhaseFrame read(Path file, SlmSpec slm) {
        try (InputStream in = Files.newInputStream(file);
                var stream = new MemoryCacheImageInputStream(in)) {
            Iterator<ImageReader> readers = ImageIO.getImageReaders(stream);
            ImageReader reader = readers.hasNext() ? readers.next() : null;
            if (reader == null || !reader.getFormatName().matches("(?i)bmp|png")) {
                throw new Problem(file + " is not a BMP or PNG picture");
            }
            try {
                reader.setInput(stream, true, true);
                if (reader.getWidth(0) != slm.widthPx() || reader.getHeight(0) != slm.heightPx()) {
                    throw new Problem("%s has %d x %d pixels, and the SLM has %d x %d"
                            .formatted(file, reader.getWidth(0), reader.getHeight(0), slm.widthPx(), slm.heightPx()));
                }
                return greys(reader.read(0), file);
            } catch (Problem e) {
                throw e;
            } catch (IOException | RuntimeException e) {
                throw new Problem(file + " is damaged or cut short", e);
            } finally {
                reader.dispose();
            }
        } catch (IOException e) {
            throw Problem.with("cannot read " + file, e);
        }
    }

    /** Samples are taken as they are stored, since Java's colour conversion would apply a gamma to grey ones. */
    private static PhaseFrame greys(BufferedImage image, Path file) {
        ColorModel colours = image.getColorModel();
        if (!(colours instanceof IndexColorModel) && colours.getComponentSize(0) != Byte.SIZE) {
            throw new Problem(file + " must have 8 bits a pixel, and has " + colours.getComponentSize(0));
        }
        var frame = new PhaseFrame(image.getWidth(), image.getHeight());
        Raster raster = image.getRaster();
        int[] samples = new int[raster.getNumBands()];
        for (int i = 0; i < frame.grey().length; i++) {
            raster.getPixel(i % frame.widthPx(), i / frame.widthPx(), samples);
            int rgb = colours instanceof IndexColorModel palette
                    ? palette.getRGB(samples[0]) & 0xFFFFFF
                    : samples.length < 3 ? samples[0] * 0x010101 : (samples[0] << 16) | (samples[1] << 8) | samples[2];
            if (rgb != (rgb & 0xFF) * 0x010101) {
                throw new Problem(file + " must be grey, and has colour at x " + (i % frame.widthPx()) + ", y "
                        + (i / frame.widthPx()));
            }
            frame.grey()[i] = (byte) rgb;
        }
        return frame;
    }
}
