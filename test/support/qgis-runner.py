"""Drives real QGIS without a display: python3 qgis-runner.py SCRIPT.

SCRIPT is Python that can use everything here. It leaves what it found in `result`, which is
printed as JSON.
"""
import json
import os
import sys

from qgis.core import *
from qgis.gui import QgsAttributeForm, QgsGui
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

app = QgsApplication([], True)
app.initQgis()
QgsGui.editorWidgetRegistry().initEditors()


def open_layer(path, name=None, qml=None):
    """A layer with its default style, or with that of a QML file."""
    layer = QgsVectorLayer(f"{path}|layername={name}" if name else path, name or "layer", "ogr")
    assert layer.isValid(), f"QGIS cannot open {path}"
    if qml:
        message, is_loaded = layer.loadNamedStyle(qml)
        assert is_loaded, message
    return layer


def colours_at(layers, points, reach=0.01):
    """The colour that is drawn at each point, on white, in the CRS of the first layer."""
    colours = []
    for x, y in points:
        settings = QgsMapSettings()
        settings.setLayers(layers)
        settings.setDestinationCrs(layers[0].crs())
        settings.setBackgroundColor(QColor("white"))
        settings.setOutputSize(QSize(64, 64))
        settings.setExtent(QgsRectangle(x - reach, y - reach, x + reach, y + reach))
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        colours.append(job.renderedImage().pixelColor(32, 32).name())
    return colours


def save_through_form(layer, field, value):
    """Types a value into the attribute form of each feature, and saves it as a user would."""
    assert layer.startEditing()
    for feature in list(layer.getFeatures()):
        form = QgsAttributeForm(layer, feature)
        form.changeAttribute(field, value)
        assert form.save(), f"The form does not save feature {feature.id()}"
    assert layer.commitChanges(), layer.commitErrors()


result = None
exec(sys.argv[1])
print(json.dumps(result), flush=True)
# QGIS may crash while Python takes its objects apart.
os._exit(0)
