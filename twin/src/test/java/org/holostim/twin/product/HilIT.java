package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class HilIT extends InALab {
    @Test
    void bothExampleRigsPassTheSelfTestThroughTheDrivers() throws IOException, InterruptedException {
        Lab.tool("cc");
        Lab.Run hil = lab.start(Lab.ROOT.resolve("ci/hil"), lab.folder.resolve("hil"));
        assertThat(hil.exit()).as(hil.out() + hil.err()).isZero();
        assertThat(hil.out()).doesNotContain("simulated");
        assertThat(Lab.text(lab.folder.resolve("hil/slm-rig.xml")))
                .contains("tests=\"14\" failures=\"0\" errors=\"0\" skipped=\"2\"");
        assertThat(Lab.text(lab.folder.resolve("hil/aod-rig.xml")))
                .contains("tests=\"14\" failures=\"0\" errors=\"0\" skipped=\"5\"");
    }
}
