"""Drives real QGIS without a display: python3 qgis-runner.py SCRIPT.

SCRIPT is Python that can use everything here. It leaves what it found in `result`, which is
printed as JSON.
"""
import faulthandler
import json
import os
import sys
import time
from contextlib import contextmanager

from qgis.core import *
from qgis.gui import QgsAttributeDialog, QgsAttributeEditorContext, QgsGui
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QDate, QSize
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QComboBox, QDialogButtonBox

faulthandler.enable()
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


def open_project(path):
    """The layers of a project, by their short names."""
    project = QgsProject.instance()
    assert project.read(path), project.error()
    return {layer.shortName() or layer.name(): layer for layer in project.mapLayers().values()}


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


class LayerTools(QgsVectorLayerTools):
    """The application gives forms these. A child form crashes without them."""


tools = LayerTools()
form_context = QgsAttributeEditorContext()
form_context.setVectorLayerTools(tools)


@contextmanager
def form_for(layer, feature):
    """Closed afterwards, since an open form saves what it shows when its layer is committed."""
    dialog = QgsAttributeDialog(layer, feature, False, None, True, form_context)
    settle()
    yield dialog.attributeForm()
    sip.delete(dialog)


def save_through_form(layer, field, value):
    """Types a value into the attribute form of each feature, and saves it as a user would."""
    assert layer.startEditing()
    for feature in list(layer.getFeatures()):
        with form_for(layer, feature) as form:
            form.changeAttribute(field, value)
            assert form.save(), f"The form does not save feature {feature.id()}"
    assert layer.commitChanges(), layer.commitErrors()


def settle():
    """Lets widgets fetch their lists, which they do in the background."""
    for _ in range(10):
        app.processEvents()
        time.sleep(0.01)


def new_feature(layer, values):
    """A feature with the defaults of the layer, and then these values."""
    feature = QgsVectorLayerUtils.createFeature(layer, context=layer.createExpressionContext())
    for name, value in values.items():
        field = layer.fields().field(name)
        feature[name] = NULL if value is None else field.convertCompatible(value)
    return feature


def refusals(layer, feature, strength=QgsFieldConstraints.ConstraintStrengthHard):
    """The fields whose constraints the feature breaks, by the test that forms use."""
    return [
        field.name()
        for index, field in enumerate(layer.fields())
        if not QgsVectorLayerUtils.validateAttribute(layer, feature, index, strength)[0]
    ]


def add_through_form(layer, values, given={}):
    """Fills in the form for a new feature. True when its OK button could be pressed, and was.

    `given` is there when the form opens, as the key of its parent is for a child.
    """
    layer.startEditing()
    typed = new_feature(layer, values)
    with form_for(layer, new_feature(layer, given)) as form:
        form.setMode(QgsAttributeEditorContext.AddFeatureMode)
        for name in values:
            form.changeAttribute(name, typed[name])
            settle()
        # Child forms have buttons too, which are hidden.
        [box] = [one for one in form.findChildren(QDialogButtonBox) if one.isVisibleTo(form)]
        is_saved = box.button(QDialogButtonBox.Ok).isEnabled() and form.save()
    assert layer.commitChanges(), layer.commitErrors()
    return is_saved


result = None
exec(sys.argv[1])
print(json.dumps(result), flush=True)
# QGIS may crash while Python takes its objects apart.
os._exit(0)
