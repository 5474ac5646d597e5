package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PicklesTest extends Readings {
    private static final Path PICKLES = FIXTURES.resolve("pickles");

    @Test
    void pathsDatesAndOtherObjectsBesideAMaskArePassedOver() {
        assertThat(places(PICKLES.resolve("objects_seg.npy"), OWN_PIXELS)).containsExactly("1: 20, 2, 0", "2: 3, 7, 0");
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4})
    void anRoiMayBeAnOrderedDictionaryWithSuchObjects(int protocol) {
        assertThat(places(PICKLES.resolve("objects-" + protocol + ".npy"), OWN_PIXELS + " all_rois=true"))
                .containsExactly("0: 80, 10, 0");
    }

    @Test
    void aCallThatIsPassedOverIsNotMade() throws IOException {
        Path victim = file("victim", new byte[1]);
        String name = victim.toString();
        String unlink =
                "cpathlib\nPath.unlink\ncpathlib\nPath\nX" + (char) name.length() + "\0\0\0" + name + "\u0085R\u0085R";
        Path stat = file("stat.npy", npy("\u0080\4]}(\u008c\3medK\2K\1\u0086\u008c\1z" + unlink + "ua."));
        assertThat(places(stat, OWN_PIXELS + " all_rois=true")).containsExactly("0: 1, 2, 0");
        assertThat(victim).exists();
    }
}
