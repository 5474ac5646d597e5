"""Uses the Python client on the port in its argument. ClientsIT reads the journal."""

import sys
import time
import unittest

import numpy as np
from holostim import Failed, NoAnswer, Refused, Rig

PORT = int(sys.argv[1])
CELLS = np.array([[60, 20], [-45.5, 80]], dtype=np.float32)


class UsingARig(unittest.TestCase):
    def test_every_verb_takes_arrays(self):
        with Rig(port=PORT) as rig:
            events = rig.events("stimulus")
            rig.transform(shift_x_um=np.float64(0))
            self.assertGreater(rig.prepare(CELLS, power_mw=2)["uniformity"], 0.9)
            reply = rig.stimulate(
                CELLS,
                10,
                power_mw=np.array([2, 4]),
                labels=np.array([7, 9]),
                repeats=np.int64(2),
                rate_hz=20,
                label="µ arrays",
            )
            self.assertAlmostEqual(reply["energy_mj"], 0.12, delta=0.005)
            self.assertEqual(events.get(timeout=30)["labels"], ["7", "9"])
            self.assertEqual(len(rig.scan(CELLS, 5, power_mw=5)["f0_volts"]), 2)
            rig.spikes(CELLS, [np.array([0, 200]), [400]], 3, power_mw=2)
            sham = {"targets": [[60, 20, 0, 2]], "duration_ms": 5, "sham": True}
            self.assertEqual(rig.sequence([sham])["lit_ms"], 0)

    def test_the_lease_is_kept_and_nothing_rearms_after_a_stop(self):
        with Rig(port=PORT, lease_ms=2000) as rig:
            time.sleep(3)
            rig.stimulate(CELLS, 1, power_mw=1)
            rig.stop()
            time.sleep(0.7)
            with self.assertRaisesRegex(Refused, "not_armed"):
                rig.stimulate(CELLS, 1, power_mw=1)

    def test_refusals_and_mistakes_raise(self):
        with Rig(port=PORT) as rig:
            with self.assertRaises(Refused) as caught:
                rig.stimulate(CELLS, 10, power_mw=500)
            self.assertEqual(caught.exception.field, "targets[0].power_mw")
            for cells, mw in ((CELLS, [1]), (CELLS[0], 1), (CELLS * np.nan, 1)):
                with self.assertRaises(ValueError):
                    rig.stimulate(cells, 10, power_mw=mw)
            with self.assertRaisesRegex(Refused, "not_owner"), Rig(port=PORT):
                pass
            rig.stimulate(CELLS, 1, power_mw=1)

    def test_an_error_in_the_block_ends_the_light(self):
        with self.assertRaises(KeyError), Rig(port=PORT, lease_ms=600_000) as rig:
            lit = [{"x_um": 60, "y_um": 20, "power_mw": 1}]
            reply = rig.send("stimulate", targets=lit, duration_ms=100_000)
            while not rig.status["light_on"]:
                self.assertFalse(reply.wait(0.02))
            raise KeyError
        with self.assertRaisesRegex(Failed, "stopped"):
            reply.result()

    def test_a_command_outlasts_a_broken_connection(self):
        with Rig(port=PORT, lease_ms=20_000) as rig:
            rig.stimulate(CELLS, 5, power_mw=1, label="python cut before")
            reply = rig.stimulate(CELLS, 5, power_mw=1, label="python cut after")
            self.assertTrue(reply["repeat"])

    def test_a_lost_command_gives_no_light_once_the_block_is_left(self):
        with Rig(port=PORT, lease_ms=20_000) as rig:
            lit = [{"x_um": 60, "y_um": 20, "power_mw": 1}]
            lost = rig.send(
                "stimulate", targets=lit, duration_ms=5, label="left cut before"
            )
            time.sleep(0.2)
        with self.assertRaises((Refused, NoAnswer)):
            lost.result()

    def test_a_rig_that_is_not_there_is_named(self):
        with self.assertRaisesRegex(NoAnswer, "holostim/other"):
            with Rig("other", port=PORT, wait_s=0.3):
                pass


unittest.main(argv=sys.argv[:1])
